const BAR_STEP = 7;
const BAR_HEIGHT = 22;

export function Trend({ counts }: { counts: number[] }) {
  const peak = Math.max(...counts, 1);
  const label = `Each of the last ${counts.length} days: ${counts.join(', ')}`;
  return (
    <svg
      class="trend"
      role="img"
      aria-label={label}
      viewBox={`0 0 ${counts.length * BAR_STEP} ${BAR_HEIGHT}`}
      preserveAspectRatio="none"
    >
      <title>{label}</title>
      {counts.map((count, day) => {
        const height = count ? Math.max((count / peak) * BAR_HEIGHT, 3) : 1;
        return (
          <rect
            class={count ? 'some' : ''}
            x={day * BAR_STEP}
            y={BAR_HEIGHT - height}
            width={BAR_STEP - 2}
            height={height}
          />
        );
      })}
    </svg>
  );
}
