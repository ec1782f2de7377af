import type { Box, curveBetween } from '../geometry.js';

export interface Card {
  element: SVGGElement;
  name: string;
  /** The card's box in the whole diagram, and its box now if it is shown. */
  home: Box;
  box: Box | undefined;
  parents: Set<Card>;
  children: Set<Card>;
}

export interface Stage {
  cards: Card[];
  /** Shows one table between its children and its parents, or else the whole diagram. */
  focus(card: Card | undefined): void;
  /** Marks the keys of a table. */
  highlight(card: Card | undefined): void;
}

/** Reads the tables and keys from the drawing, and moves them. It runs in the page, so it refers to nothing outside itself. */
export function mountStage(scene: SVGGElement, curve: typeof curveBetween): Stage {
  const [SPACE, COLUMN_SPACE] = [28, 150];
  const cards = [...scene.querySelectorAll<SVGGElement>('.table')].map((element): Card => {
    const { e: x, f: y } = element.transform.baseVal.getItem(0).matrix;
    const { width, height } = element.querySelector('rect')!;
    const home = { x, y, width: width.baseVal.value, height: height.baseVal.value };
    const name = element.querySelector('.title')!.textContent ?? '';
    // From far away, a card shows only its name, as large as fits.
    const label = element.appendChild(document.createElementNS(scene.namespaceURI, 'text'));
    label.textContent = name;
    const size = Math.min((1.55 * home.width) / name.length, 0.6 * home.height, 64);
    const attributes = { class: 'label', x: home.width / 2, y: home.height / 2, style: `font-size: ${size}px` };
    for (const [key, value] of Object.entries(attributes)) label.setAttribute(key, String(value));
    return { element, name, home, box: home, parents: new Set(), children: new Set() };
  });
  const links = [...scene.querySelectorAll<SVGPathElement>('.link')].map((element) => {
    const [from = 0, fromY = 0, to = 0, toY = 0] = element.dataset.ends!.split(' ').map(Number);
    const [child, parent] = [cards[from]!, cards[to]!];
    return { element, child, fromY, parent, toY, home: element.getAttribute('d')! };
  });

  // Parents in the order of the columns that refer to them, so that their lines do not cross.
  for (const { child, parent } of links.toSorted((a, b) => a.fromY - b.fromY)) {
    child.parents.add(parent);
    parent.children.add(child);
  }

  /** Stacks cards to one side of the centre, in as many columns as keep the view from growing tall. */
  function stack(group: Card[], centre: Box, side: 1 | -1): void {
    const heightOf = (column: Card[]) => column.reduce((sum, { home }) => sum + home.height + SPACE, -SPACE);
    const limit = Math.max(centre.height, 1100, Math.sqrt(heightOf(group) * 450));
    const share = heightOf(group) / Math.ceil(heightOf(group) / limit);
    let edge = side > 0 ? centre.width + COLUMN_SPACE : -COLUMN_SPACE;
    while (group.length > 0) {
      const column: Card[] = [];
      while (group.length > 0 && heightOf(column) < share) column.push(group.shift()!);
      let y = (centre.height - heightOf(column)) / 2;
      for (const card of column) {
        card.box = { ...card.home, x: side > 0 ? edge : edge - card.home.width, y };
        y += card.home.height + SPACE;
      }
      edge += side * (Math.max(...column.map(({ home }) => home.width)) + COLUMN_SPACE / 2);
    }
  }

  function focus(centre: Card | undefined): void {
    for (const card of cards) card.box = centre ? undefined : card.home;
    if (centre) {
      centre.box = { ...centre.home, x: 0, y: 0 };
      stack(
        [...centre.parents].filter(({ box }) => !box),
        centre.box,
        1,
      );
      stack(
        [...centre.children].filter(({ box }) => !box),
        centre.box,
        -1,
      );
    }
    for (const card of cards) {
      card.element.classList.toggle('away', !card.box);
      card.element.classList.toggle('focused', card === centre);
      if (card.box) card.element.setAttribute('transform', `translate(${card.box.x} ${card.box.y})`);
    }
    for (const { element, child, fromY, parent, toY, home } of links) {
      const isNear = child === centre || parent === centre;
      element.classList.toggle('away', centre !== undefined && !isNear);
      element.setAttribute('d', isNear ? curve(child.box!, fromY, parent.box!, toY) : home);
    }
  }

  function highlight(card: Card | undefined): void {
    for (const { element, child, parent } of links) element.classList.toggle('lit', child === card || parent === card);
  }

  return { cards, focus, highlight };
}
