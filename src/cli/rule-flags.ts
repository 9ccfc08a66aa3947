import { type Command, InvalidArgumentError } from 'commander';
import { formatCount } from '../base/plain-text';
import type { Allowance } from '../changes/converted/seek';
import { DEFAULT_RULES, MAX_PRECISION, type Rules } from '../signature/rules';
import { list } from './arguments';
import { showProgress } from './terminal';

export type RuleFlags = Partial<Rules>;

export function addRuleFlags(command: Command): Command {
  return command
    .optionsGroup('Rules:')
    .option(
      '--precision <N|exact>',
      `decimals to round coordinates to (default: ${DEFAULT_RULES.precision})`,
      precision,
    )
    .option(
      '--also-at <N,...|none>',
      `copies with these decimals match too (default: ${DEFAULT_RULES.alsoAt.join()})`,
      alsoAt,
    )
    .option('--pick <fields>', 'count only these fields', list)
    .option('--omit <fields>', 'ignore these fields, or values inside them by JSON Pointer', list)
    .option('--id-field <fields>', 'the field, or the fields together, that identify a feature', idFields)
    .option('--ignore-z', 'ignore elevation')
    .option('--ignore-direction', 'ignore the direction of lines')
    .option('--coerce', 'count numbers and booleans as their text')
    .option('--trim', 'ignore differences in white space');
}

/** The rules among a command's flags. */
export function rulesIn(flags: RuleFlags): Partial<Rules> {
  return Object.fromEntries(Object.entries(flags).filter(([name]) => Object.hasOwn(DEFAULT_RULES, name)));
}

function precision(text: string): Rules['precision'] {
  return text === 'exact' ? text : decimals(text, 'exact');
}

/** Giving the flag again adds to the list. PowerShell turns `5,6` into `5 6`. */
function alsoAt(text: string, earlier: number[] = []): number[] {
  return text === 'none' ? [] : [...earlier, ...list(text.replace(/\s/g, ',')).map((item) => decimals(item, 'none'))];
}

function decimals(text: string, otherwise?: string): number {
  if (/^\d+$/.test(text) && Number(text) <= MAX_PRECISION) return Number(text);
  throw new InvalidArgumentError(
    `Give a whole number from 0 to ${MAX_PRECISION}${otherwise ? `, or "${otherwise}"` : ''}.`,
  );
}

function idFields(text: string, earlier?: string): string {
  return earlier === undefined ? text : `${earlier},${text}`;
}

export function addAllowanceFlags(command: Command): Command {
  const converted = 'pass a copy that was reprojected, rounded or reshaped, by comparing with the originals';
  return addLossFlags(command.option('--converted', converted), '; implies --converted');
}

/** Those that allow what loses something. */
export function addLossFlags(command: Command, more = ''): Command {
  return command
    .option('--tolerance <metres>', `allow simplifying or coarse rounding within this distance${more}`, metres)
    .option('--value-decimals <N>', `allow a whole column that was rounded to N decimals or more${more}`, (text) =>
      decimals(text),
    );
}

function metres(text: string): number {
  if (/^(\d+\.?\d*|\.\d+)$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a number of metres, such as 2.5.');
}

export function allowanceIn({ converted, tolerance, valueDecimals }: Allowance): Allowance {
  const onCompared = (done: number, total: number): void =>
    showProgress(`Compared ${formatCount(done)} of ${formatCount(total)} with their originals`);
  return { converted, tolerance, valueDecimals, onCompared };
}
