import { parseArgs, type ParseArgsConfig } from 'node:util';

export const TIME_UNITS = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
export const SIZE_UNITS = { KB: 1024, MB: 1024 ** 2, GB: 1024 ** 3 };

type Parsed<Options extends ParseArgsConfig['options']> = ReturnType<
  typeof parseArgs<{ args: string[]; options: Options; allowPositionals: boolean }>
>;

export function parseCommandLine<Options extends ParseArgsConfig['options']>(
  args: string[],
  options: Options,
  allowPositionals: boolean,
): Parsed<Options> {
  try {
    return parseArgs({ args, options, allowPositionals });
  } catch (cause) {
    const [reason] = (cause as Error).message.split(/\.\s|\n/);
    throw new Error(`${reason}. "glowbug --help" lists the options.`, { cause });
  }
}

export const parseFlags = <Options extends ParseArgsConfig['options']>(
  args: string[],
  options: Options,
): Parsed<Options>['values'] => parseCommandLine(args, options, false).values;

/** The origin of an http or https address. */
export function parseWebOrigin(flag: string, given: string): string {
  if (/^https?:\/\//i.test(given) && URL.canParse(given)) return new URL(given).origin;
  throw flagError(flag, given, 'an origin such as http://localhost:5173');
}

export function flagError(flag: string, given: string, expected: string): Error {
  return new Error(`--${flag} is "${given}"; expected ${expected}.`);
}

/** A number above 0, followed by one of the units if there are any. */
export function parseAmount(
  flag: string,
  given?: string,
  units: Record<string, number> = { '': 1 },
): number | undefined {
  if (given === undefined) return undefined;
  const [, number, unit = ''] = /^([\d.]+) ?([a-z]*)$/i.exec(given) ?? [];
  const names = Object.keys(units);
  const name = names.find((one) => one.toLowerCase() === unit.toLowerCase());
  const amount = name === undefined ? NaN : Number(number) * units[name]!;
  if (amount > 0) return name ? Math.ceil(amount) : amount;
  throw flagError(
    flag,
    given,
    `a number above 0${names[0] ? ` and a unit, such as 10${names.join(' or 10')}` : ''}`,
  );
}
