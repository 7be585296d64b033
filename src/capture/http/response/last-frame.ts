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

/** Whether the text that a stream ends with is its protocol's last frame, whole. */
export function endsWithLastFrame(ending: string): boolean {
  return /[\n\]]$/.test(ending) && LAST_FRAMES.some((frame) => frame.test(ending.trimEnd()));
}
