import { createHash } from 'node:crypto';
import { plural } from '../../../support/format.js';
import type { Diagram } from '../diagram.js';
import { curveBetween } from '../geometry.js';
import { markup } from '../text.js';
import { mountCamera } from './camera.js';
import { mountControls } from './controls.js';
import { mountStage } from './stage.js';
import { pageStyle } from './style.js';

/** The script is the same for every dump. It reads what it needs from the drawing, so no name is ever inside it. */
const SCRIPT = `
const svg = document.querySelector('.schema');
const scene = document.getElementById('scene');
const camera = (${mountCamera})(svg, scene);
const stage = (${mountStage})(scene, ${curveBetween});
(${mountControls})(svg, camera, stage);
`;

/** Builds the page as one file that loads nothing else. */
export function toPage({ stats }: Diagram, svg: string, title: string): string {
  const digest = createHash('sha256').update(SCRIPT).digest('base64');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${digest}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${markup(title)}</title>
<style>${pageStyle}</style>
</head>
<body>
<aside>
<h1>${markup(title)}</h1>
<p>${plural(stats.table_count, 'table')}, ${plural(stats.relationship_count, 'foreign key')}</p>
<input id="search" type="search" placeholder="Search tables and columns" aria-label="Search tables and columns" autocomplete="off">
<p id="nothing" hidden>Nothing matches.</p>
<div id="tables"></div>
<footer><b>PK</b> primary, <b>FK</b> foreign, <b>UK</b> unique<br><b>?</b> may be NULL</footer>
</aside>
<main>
${svg}<div id="bar"><button id="all" data-key="Escape">← All tables</button><span id="status" role="status">Click a table to focus on it. Drag to pan, scroll to zoom.</span></div>
<nav><button data-key="-" aria-label="Zoom out">−</button><button data-key="+" aria-label="Zoom in">+</button><button data-key="0">Fit</button></nav>
</main>
<script>${SCRIPT}</script>
</body>
</html>
`;
}
