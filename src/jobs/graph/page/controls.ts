import type { Camera } from './camera.js';
import type { Card, Stage } from './stage.js';

/** Wires up the list, the search, the buttons and the keys. It runs in the page, so it refers to nothing outside itself. */
export function mountControls(svg: SVGSVGElement, camera: Camera, stage: Stage): void {
  const byId = (id: string) => document.getElementById(id)!;
  const search = byId('search') as HTMLInputElement;
  const hint = byId('status').textContent;
  const fit = () => camera.fit(stage.cards.flatMap(({ box }) => box ?? []));
  const counted = (count: number, noun: string, nouns: string) => `${count} ${count === 1 ? noun : nouns}`;

  const entries = stage.cards.map((card) => {
    const button = document.createElement('button');
    button.textContent = button.title = card.name;
    button.addEventListener('click', () => select(card));
    for (const element of [button, card.element]) {
      element.addEventListener('pointerenter', () => stage.highlight(card));
      element.addEventListener('pointerleave', () => stage.highlight(undefined));
    }
    return { card, button, columns: [...card.element.querySelectorAll('.column')] };
  });
  entries.sort((a, b) => a.card.name.localeCompare(b.card.name, undefined, { numeric: true }));
  for (const { button } of entries) byId('tables').append(button);

  /** The focus lives in the address, so that Back works and a link can name a table. */
  function select(card: Card | undefined): void {
    location.hash = card ? encodeURIComponent(card.name) : '';
  }

  function showSelected(): void {
    const selected = entries.find(({ card }) => `#${encodeURIComponent(card.name)}` === location.hash);
    const card = selected?.card;
    stage.focus(card);
    stage.highlight(undefined);
    for (const entry of entries) entry.button.classList.toggle('current', entry === selected);
    selected?.button.scrollIntoView({ block: 'nearest' });
    document.body.classList.toggle('has-focus', card !== undefined);
    byId('status').textContent = card
      ? `${card.name}: ${counted(card.children.size, 'child', 'children')}, ${counted(card.parents.size, 'parent', 'parents')}`
      : hint;
    fit();
  }

  function filter(): void {
    const query = search.value.trim().toLowerCase();
    const matches = (text: string | null) => (text ?? '').toLowerCase().includes(query);
    for (const { card, button, columns } of entries) {
      const found = columns.filter((column) =>
        column.classList.toggle('found', query !== '' && matches(column.textContent)),
      );
      const isNamed = matches(card.name);
      button.hidden = !isNamed && found.length === 0;
      button.dataset.column = isNamed ? '' : (found[0]?.textContent ?? '');
      card.element.classList.toggle('unmatched', button.hidden);
      card.element.classList.toggle('matched', query !== '' && !button.hidden);
    }
    byId('nothing').hidden = entries.some(({ button }) => !button.hidden);
  }

  function selectBestMatch(): void {
    const query = search.value.trim().toLowerCase();
    const shown = entries.filter(({ button }) => !button.hidden);
    const exact = shown.find(({ card }) => `.${card.name.toLowerCase()}`.endsWith(`.${query}`));
    select((exact ?? shown.find(({ button }) => !button.dataset.column) ?? shown[0])?.card);
  }

  function reset(): void {
    search.value = '';
    search.blur();
    filter();
    select(undefined);
  }

  const shortcuts: Record<string, () => void> = {
    '/': () => search.focus(),
    '+': () => camera.zoom(1.4),
    '=': () => camera.zoom(1.4),
    '-': () => camera.zoom(1 / 1.4),
    '0': fit,
    ArrowLeft: () => camera.pan(80, 0),
    ArrowRight: () => camera.pan(-80, 0),
    ArrowUp: () => camera.pan(0, 80),
    ArrowDown: () => camera.pan(0, -80),
    Escape: reset,
  };
  for (const button of document.querySelectorAll<HTMLElement>('[data-key]')) {
    button.addEventListener('click', shortcuts[button.dataset.key!]!);
  }
  addEventListener('keydown', (event) => {
    const inSearch: Record<string, () => void> = { Enter: selectBestMatch, Escape: reset };
    const action = (event.target === search ? inSearch : shortcuts)[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
  svg.addEventListener('click', ({ target }) => {
    if (!camera.wasDragged()) select(stage.cards.find(({ element }) => element.contains(target as Node)));
  });
  search.addEventListener('input', filter);
  addEventListener('hashchange', showSelected);
  addEventListener('resize', fit);
  showSelected();
}
