import { Download } from 'lucide-react';
import { Dialog } from 'radix-ui';
import type { ReactNode } from 'react';
import { lessonOf } from '../../formats/lesson.ts';
import { useLazyActions } from '../../scene/use-store.ts';
import { BUILT_IN_LESSONS, lessonActions } from '../../store/lesson.ts';
import { download } from '../common/download.ts';
import { Button, IconButton } from '../common/widgets.tsx';

const LESSONS = Object.entries(BUILT_IN_LESSONS).map(([name, text]) => ({
  name,
  text,
  ...lessonOf(name, JSON.parse(text)),
}));

export default function Lessons(): ReactNode {
  const { openBuiltInLesson } = useLazyActions(lessonActions);
  return (
    <ol className="tiles">
      {LESSONS.map(({ name, text, title, summary, steps }, index) => (
        <li key={name} className="card">
          <h3>
            {index + 1}. {title}
          </h3>
          <p>{summary}</p>
          <div className="row">
            <Dialog.Close asChild>
              <Button className="primary" aria-label={`Start ${title}`} onClick={() => openBuiltInLesson(name)}>
                Start
              </Button>
            </Dialog.Close>
            <span className="muted spacer">{steps.length} steps</span>
            <IconButton
              icon={Download}
              label={`Save a copy of ${title}`}
              onClick={() => download(`${name}.lesson.json`, text, 'application/json')}
            />
          </div>
        </li>
      ))}
      <li className="card">
        <h3>Your own</h3>
        <p className="summary">
          Save a copy of any lesson, edit it as text, and drop it on the page. To set a step's screen up, paste in what
          Copy link gives.
        </p>
      </li>
    </ol>
  );
}
