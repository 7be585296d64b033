import { useRedraw } from '../../../state/store.js';
import { notify, useOverlay } from '../../../state/overlay-context.js';
import { setSwitch, switchesOn, type DebugSwitch } from './debug-switches.js';

export function SwitchList({ switches }: { switches: DebugSwitch[] }) {
  const { view } = useOverlay();
  const redraw = useRedraw();
  const on = switchesOn();
  if (!switches.length) return null;

  function flip(name: string, checked: boolean) {
    setSwitch(name, checked);
    if (switchesOn().includes(name) !== checked)
      notify(view, 'The browser refused the cookie that holds the switches.', true);
    redraw();
  }

  return (
    <div role="group" aria-label="Server debug switches" class="switches">
      <p class="title">Server debug switches</p>
      {switches.map(({ name, description }) => (
        <label key={name} class="check">
          <input
            type="checkbox"
            role="switch"
            checked={on.includes(name)}
            onChange={(event) => flip(name, event.currentTarget.checked)}
          />
          <span>
            {name} <span class="dim">{description}</span>
          </span>
        </label>
      ))}
    </div>
  );
}
