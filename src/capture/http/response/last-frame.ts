/** How streaming protocols say that they are over. A client that reads one of these cancels, and waits for no end. */
const LAST_FRAMES = [
  // OpenAI's chat completions, and the many that follow them.
  /(^|\n)data: ?\[DONE\]$/,
  // Anthropic, OpenAI's responses, GraphQL over SSE and tRPC's subscriptions.
  /(^|\n)event: ?(message_stop|response\.(completed|incomplete|failed)|complete|return|done|end|close)(\r?\n.+)*$/,
  /"type": ?"(message_stop|response\.(completed|incomplete|failed)|finish|done)".*$/,
  // Ollama's lines, and the trailer of gRPC-Web.
  /"done": ?true.*$/,
  /grpc-status: ?\d+(\r\n.+)*$/,
];

/** tRPC's streamed batch has no mark: it is over once each chunk that it announced has been fulfilled or rejected. */
function isSettledBatch(text: string): boolean {
  if (!/^(\{"json":)?\{"0":\[\[/.test(text)) return false;
  const idsOf = (pattern: RegExp) => [...text.matchAll(pattern)].map(([, id]) => id);
  const settled = new Set(idsOf(/\n(?:\{"json":)? *\[(\d+),(?:0|[12],\{)/g));
  return idsOf(/,\[(?:null|"\w+"|\d+),[01],(\d+)\]/g).every((id) => settled.has(id));
}

/** Whether the text that a stream ends with is its protocol's last frame, whole. */
export function endsWithLastFrame(ending: string): boolean {
  if (ending.endsWith('\n') && isSettledBatch(ending)) return true;
  return /[\n\]]$/.test(ending) && LAST_FRAMES.some((frame) => frame.test(ending.trimEnd()));
}
