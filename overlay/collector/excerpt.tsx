import type { ReportView, SourceExcerpt } from '../../src/core/formats/collector-api.js';

function Excerpt({ file, line, firstLine, lines }: SourceExcerpt) {
  return (
    <figure>
      <figcaption>
        {file}:{line}
      </figcaption>
      <pre>
        {lines.map((text, index) => (
          <div class={firstLine + index === line ? 'thrown' : ''}>
            <span>{firstLine + index}</span>
            {text}
          </div>
        ))}
      </pre>
    </figure>
  );
}

/** The lines around an error, or why there are none. */
export function Source({ excerpt, mapNotes = [] }: Pick<ReportView, 'excerpt' | 'mapNotes'>) {
  return (
    <>
      {excerpt && <Excerpt {...excerpt} />}
      {mapNotes.map((note) => (
        <p key={note} class="note">
          {note}
        </p>
      ))}
    </>
  );
}
