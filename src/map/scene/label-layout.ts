import { type Box, type Spot, boxAround, holds, overlap } from './box';

export const LABEL_HEIGHT = 15;
/** How far an icon reaches from its middle, and how far from that middle its label starts. */
const ICON_RADIUS = 7;
const GAP = 12;
const GAP_FROM_RING = 23;

/** All in pixels. */
export interface LabelWish extends Spot {
  /** 0 for an icon that only needs to be kept clear. */
  width: number;
  /** A label with no icon to stand beside is centred on its spot. */
  hasIcon: boolean;
  /** Whether the icon has the highlight's ring round it. */
  isRinged?: boolean;
}

/** Where each label goes, or nothing for one that has no room. Earlier wishes choose first. */
export function layOutLabels(wishes: LabelWish[], screen: Box, otherIcons: Spot[] = []): (Box | undefined)[] {
  const icons = [...wishes.filter(({ hasIcon }) => hasIcon), ...otherIcons];
  const taken = icons.map((icon) => boxAround(icon, ICON_RADIUS));
  return wishes.map((wish) => {
    const isFree = (box: Box): boolean =>
      holds(screen, box.left, box.top) &&
      holds(screen, box.right, box.bottom) &&
      !taken.some((other) => overlap(box, other));
    const place = wish.width > 0 ? placesFor(wish).find(isFree) : undefined;
    if (place) taken.push(place);
    return place;
  });
}

function placesFor({ x, y, width, hasIcon, isRinged }: LabelWish): Box[] {
  const gap = isRinged ? GAP_FROM_RING : GAP;
  const at = (left: number, top: number): Box => ({ left, top, right: left + width, bottom: top + LABEL_HEIGHT });
  const [east, west, centred] = [x + gap, x - gap - width, x - width / 2];
  const [north, south, level] = [y - gap - LABEL_HEIGHT + 2, y + gap - 2, y - LABEL_HEIGHT / 2];
  if (!hasIcon) return [0, 1, -1, 2, -2, 3, -3].map((step) => at(centred, level + step * LABEL_HEIGHT));
  const sides = [at(east, level), at(west, level), at(centred, north), at(centred, south)];
  return [...sides, at(x + 4, north), at(x + 4, south), at(x - 4 - width, north), at(x - 4 - width, south)];
}
