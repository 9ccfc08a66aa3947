import { formatCount, plural } from '../../base/plain-text';
import { authoritativeCount } from '../../verdicts/status';
import { MARKS } from '../protocol';
import type { Filter, Tally } from '../scene/scene';
import { element } from './element';
import { MEANINGS, NAMES } from './mark-names';
import type { Theme } from './theme';

const FILTERS: Filter[] = [...MARKS, 'ghost'];

interface LegendRow {
  label: HTMLElement;
  count: HTMLElement;
  share: HTMLElement;
}

/** Counts the features of each status, with a checkbox that hides them. Rows are kept, so that focus outlasts an edit. */
export class Legend {
  private readonly headline = element('strong', { role: 'status' }, 'Reading the features…');
  private readonly undrawn = element('span', {
    class: 'undrawn',
    title: 'Invalid features, and those with no geometry or with one that is off the globe.',
  });
  private readonly rows: Map<Filter, LegendRow>;
  readonly element: HTMLElement;

  constructor(
    private readonly hidden: Set<Filter>,
    private readonly theme: Theme,
    private readonly onChange: () => void,
  ) {
    this.rows = new Map(FILTERS.map((filter) => [filter, this.row(filter)]));
    const rows = [...this.rows.values()];
    this.element = element(
      'section',
      { class: 'legend', 'aria-label': 'Legend' },
      element(
        'header',
        {},
        this.headline,
        element('div', { class: 'shares', 'aria-hidden': 'true' }, ...rows.map(({ share }) => share)),
        this.undrawn,
      ),
      element(
        'div',
        { class: 'filters', role: 'group', 'aria-label': 'Show on the map' },
        ...rows.map(({ label }) => label),
      ),
    );
  }

  show({ counts, total, undrawn }: Tally): void {
    const headline =
      counts.neutral > 0 || total === 0
        ? `${plural(total, 'feature')}${total > 0 ? ', no source' : ''}`
        : authoritativeCount({ total, count: (status) => counts[status] });
    // A screen reader says it again whenever it is set.
    if (this.headline.textContent !== headline) this.headline.textContent = headline;
    this.undrawn.textContent = undrawn > 0 ? `${formatCount(undrawn)} not drawn` : '';
    for (const [filter, { label, count, share }] of this.rows) {
      label.hidden = counts[filter] === 0;
      share.hidden = counts[filter] === 0 || filter === 'ghost';
      share.style.flexGrow = String(counts[filter]);
      count.textContent = formatCount(counts[filter]);
    }
  }

  private row(filter: Filter): LegendRow {
    const box = element('input', { type: 'checkbox' });
    box.checked = !this.hidden.has(filter);
    box.addEventListener('change', () => {
      if (box.checked) this.hidden.delete(filter);
      else this.hidden.add(filter);
      this.onChange();
    });
    const icon = filter === 'ghost' ? element('span', { class: 'ghost' }) : this.theme.icon(filter);
    const count = element('span', { class: 'count' });
    const name = element('span', { class: 'name' }, NAMES[filter]);
    const label = element('label', { title: MEANINGS[filter], hidden: '' }, box, icon, name, ' ', count);
    const share = element('span', { hidden: '' });
    share.style.background = `var(--${filter})`;
    return { label, count, share };
  }
}
