/** The one way that the page is built. A string is always a text node, so nothing from a file can become markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** A button whose picture is the outline `path`, on a grid of 16. */
export function iconButton(name: string, path: string, onClick: () => void): HTMLButtonElement {
  const [svg, outline] = ['svg', 'path'].map((tag) => document.createElementNS('http://www.w3.org/2000/svg', tag));
  svg.setAttribute('viewBox', '0 0 16 16');
  svg.setAttribute('aria-hidden', 'true');
  outline.setAttribute('d', path);
  svg.append(outline);
  const button = element('button', { type: 'button', class: 'icon-button', title: name, 'aria-label': name }, svg);
  button.addEventListener('click', onClick);
  return button;
}
