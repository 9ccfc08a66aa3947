import * as vscode from 'vscode';
import { plural } from '../../base/plain-text';
import { type Rules, fieldFilter } from '../../signature/rules';
import { chosen } from '../commands';
import { withoutIcons } from '../text/inert';

const TITLE = 'Rules';
const SWITCHES = {
  ignoreZ: 'Ignore elevation',
  ignoreDirection: 'Ignore the direction of lines',
  coerce: 'Count numbers and booleans as their text',
  trim: 'Ignore differences in white space',
} as const;
const SWITCH_NAMES = Object.keys(SWITCHES) as (keyof typeof SWITCHES)[];
const METRES_PER_DEGREE = 111_320;

type RuleStep = (rules: Rules, fields: string[]) => Promise<Partial<Rules> | undefined>;

/** A menu of the rules, each of which can be changed in any order, until the user goes on. */
export async function pickRules(initial: Rules, fields: string[], verb = 'Register'): Promise<Rules> {
  for (let rules = initial; ;) {
    const counted = fields.filter(fieldFilter(rules));
    const switchesOn = SWITCH_NAMES.filter((name) => rules[name]).map((name) => SWITCHES[name]);
    const items: (vscode.QuickPickItem & { step?: RuleStep })[] = [
      { label: `$(check) ${verb} with these rules` },
      { label: '', kind: vscode.QuickPickItemKind.Separator },
      {
        label: 'Fields that count',
        description: counted.length === fields.length ? 'all' : withoutIcons(counted.join(', ')) || 'none',
        step: pickFields,
      },
      { label: 'Id field', description: withoutIcons(rules.idField ?? 'none'), step: pickIdField },
      { label: 'Precision', description: precisionLabel(rules.precision), step: pickPrecision },
      {
        label: 'More',
        description: switchesOn.join('; ') || 'elevation, direction, types, white space',
        step: pickSwitches,
      },
    ];
    const { step } = chosen(
      await vscode.window.showQuickPick(items, {
        title: TITLE,
        placeHolder: `Change a rule, or ${verb.toLowerCase()}`,
      }),
    );
    if (!step) return rules;
    rules = { ...rules, ...(await step(rules, fields)) };
  }
}

const pickFields: RuleStep = async (rules, fields) => {
  const counts = fieldFilter(rules);
  const items = fields.map((field) => ({ label: withoutIcons(field), field, picked: counts(field) }));
  const placeHolder = 'Untick the fields whose changes do not matter';
  const ticked = await vscode.window.showQuickPick(items, { title: TITLE, placeHolder, canPickMany: true });
  if (!ticked) return undefined;
  const kept = new Set(ticked.map(({ field }) => field));
  const omit = fields.filter((field) => !kept.has(field));
  // The shorter list says what was meant, which decides whether a field added next year counts.
  return omit.length <= kept.size ? { pick: null, omit } : { pick: [...kept], omit: [] };
};

const pickIdField: RuleStep = async (_, fields) => {
  const items = [
    { label: 'None', idField: null },
    ...fields.map((field) => ({ label: withoutIcons(field), idField: field })),
    ...(fields.includes('id') ? [] : [{ label: 'id', description: "the feature's own id member", idField: 'id' }]),
  ];
  const several = { label: 'Several fields together…', idField: null };
  const placeHolder = 'Which field identifies a feature even when all else has changed?';
  const item = await vscode.window.showQuickPick([...items, several], { title: TITLE, placeHolder });
  if (item !== several) return item && { idField: item.idField };
  const options = { title: TITLE, placeHolder: 'Tick the fields that together identify a feature' };
  const ticked = await vscode.window.showQuickPick(items.slice(1), { ...options, canPickMany: true });
  return ticked && { idField: ticked.map(({ idField }) => idField).join() || null };
};

const pickPrecision: RuleStep = async () => {
  const items = [9, 8, 7, 6, 5, 4, 3, 2, 1, 0, 'exact' as const].map((precision) => ({
    label: precisionLabel(precision),
    description: precision === 'exact' ? 'any export may change it' : `about ${distanceAt(precision)} in degrees`,
    precision,
  }));
  const item = await vscode.window.showQuickPick(items, { title: TITLE, placeHolder: 'Round coordinates to' });
  return item && { precision: item.precision };
};

const pickSwitches: RuleStep = async (rules) => {
  const items = SWITCH_NAMES.map((name) => ({ label: SWITCHES[name], name, picked: rules[name] }));
  const ticked = await vscode.window.showQuickPick(items, {
    title: TITLE,
    placeHolder: 'What else to forgive',
    canPickMany: true,
  });
  return ticked && Object.fromEntries(items.map((item) => [item.name, ticked.includes(item)]));
};

function precisionLabel(precision: Rules['precision']): string {
  return precision === 'exact' ? 'Exact' : plural(precision, 'decimal');
}

function distanceAt(decimals: number): string {
  const metres = METRES_PER_DEGREE / 10 ** decimals;
  const [size, unit] =
    metres >= 1000 ? [1000, 'km'] : metres >= 1 ? [1, 'm'] : metres >= 0.01 ? [0.01, 'cm'] : [0.001, 'mm'];
  return `${Number((metres / size).toPrecision(1))} ${unit}`;
}
