/** An event that cannot leave its shadow root. It is not made with `Event`, a name that old libraries take. */
export function localEvent(type: string): Event {
  const event = document.createEvent('Event');
  event.initEvent(type, true, true);
  return event;
}
