import '@fontsource-variable/inter/wght.css';
import './styles/base.css';
import './styles/controls.css';
import './styles/chain.css';
import './styles/centre.css';
import './styles/answer.css';
import { createRoot } from 'react-dom/client';
import { openDevice } from '../store/device.ts';
import { startPersistence } from '../store/persistence.ts';
import { startSession } from '../store/session.ts';
import { App } from './App.tsx';

startSession();
void openDevice();
void startPersistence();
createRoot(document.getElementById('root') as HTMLElement).render(<App />);
