import '@fontsource-variable/inter/wght.css';
import './styles/base.css';
import './styles/controls.css';
import './styles/chain.css';
import './styles/centre.css';
import './styles/answer.css';
import './styles/teach.css';
import './styles/touch.css';
import { openDevice } from '../store/device.ts';
import { startPersistence } from '../store/persistence.ts';
import { startSession } from '../store/session.ts';
import { keepForOffline } from './offline.ts';

/** On a software adapter the first paint holds up the GPU for seconds, so the kernels get this long to be ahead of it. */
const HEAD_START_MS = 1000;

startSession();
keepForOffline();
void startPersistence();
await Promise.race([openDevice(), new Promise((resolve) => setTimeout(resolve, HEAD_START_MS))]);
void import('./App.tsx').then(({ showApp }) => showApp(document.getElementById('root') as HTMLElement));
