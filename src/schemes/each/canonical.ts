import { canonicalText } from '../canonical-value';
import type { Scheme } from '../scheme';

export const canonical: Scheme = {
  name: 'canonical',
  description: 'RFC 8785: sorted keys and no white space, with long integers kept',
  usesToJson: true,
  write: canonicalText,
};
