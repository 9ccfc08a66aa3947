export const MAX_DEPTH = 1000;
export const TOO_DEEP = 'nesting is deeper than the limit of 1,000 levels';

export const MAX_VALUE_BYTES = 256 * 1024 * 1024;
export const TOO_LARGE = 'one feature or value is larger than the limit of 256 MB';
