import { css } from '../../widgets/styles/css.js';

export const STORAGE_CSS = css`
  .stored-row {
    align-items: center;
    border-bottom: 1px solid var(--stripe);
    column-gap: 12px;
    cursor: default;
    display: grid;
    grid-template-columns: min(40%, 260px) minmax(0, 1fr);
    height: var(--row);
    padding: 0 10px;
  }
  .stored-row > * {
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .entry-form {
    flex: 1;
  }
  @media (hover: hover) {
    .stored-row:hover {
      background: var(--hover);
    }
  }
  @media (max-width: 640px) {
    .has-details .stored {
      visibility: hidden;
    }
  }
`;
