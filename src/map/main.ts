import type { PageSettings, ToMap } from './protocol';
import { type Editor, Page } from './view/page';

import 'leaflet/dist/leaflet.css';
import './styles/colours.css';
import './styles/map.css';
import './styles/panels.css';

declare function acquireVsCodeApi(): Editor;

const editor = acquireVsCodeApi();
const page = new Page(editor, JSON.parse(document.body.dataset.settings!) as PageSettings);
addEventListener('message', ({ data }: MessageEvent<ToMap>) => page.receive(data));
editor.postMessage({ kind: 'ready' });
