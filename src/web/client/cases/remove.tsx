import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Removed } from '../../contract.js';
import { post } from '../api.js';
import { go, useAction } from '../hooks.js';
import { Dialog } from '../ui/dialog.js';
import { Loading, Problem } from '../ui/states.js';
import { counted, forPage } from '../ui/words.js';

/** Lists what would go, and erases it once its name has been typed. */
export function RemoveDialog({
  kind,
  name,
  onCancel,
}: {
  kind: 'cases' | 'series';
  name: string;
  onCancel: () => void;
}): JSX.Element {
  const [plan, setPlan] = useState<Removed | null>(null);
  const [typed, setTyped] = useState('');
  const action = useAction();
  const ask = (confirmed: boolean): void =>
    action.run(async () => setPlan(await post<Removed>(`/${kind}/${encodeURIComponent(name)}/remove`, { confirmed })));
  const box = useRef<HTMLInputElement>(null);
  useEffect(() => ask(false), []);
  useEffect(() => box.current?.focus(), [plan]);
  const notices = plan?.notices.map((notice) => <p class="warn">{forPage(notice)}</p>);
  if (plan?.removed) {
    return (
      <Dialog title={`${name} is erased`} action="Close" onConfirm={() => go('cases')}>
        <p>Earlier backups and exports still hold it.</p>
        {notices}
      </Dialog>
    );
  }
  const isDue = !!plan && !action.busy && typed.trim().toUpperCase() === name.toUpperCase();
  return (
    <Dialog
      title={`Remove ${name}?`}
      action="Erase for good"
      danger
      disabled={!isDue}
      onConfirm={() => isDue && ask(true)}
      onCancel={onCancel}
    >
      {!plan && !action.error && <Loading />}
      {plan && (
        <>
          <p>
            This cannot be undone. It erases {counted(plan.files, 'file')} in <code>{plan.path}</code>, the kept
            originals, and {counted(plan.spooled, 'waiting image')}.
          </p>
          {plan.foreign.length > 0 && (
            <div class="lines listed">
              <span class="warn">People added these, and they go too:</span>
              {plan.foreign.map((file) => (
                <code>{file}</code>
              ))}
            </div>
          )}
          {notices}
          <input
            ref={box}
            aria-label="Name to confirm"
            placeholder={`Type ${name}`}
            autocomplete="off"
            value={typed}
            onInput={(event) => setTyped(event.currentTarget.value)}
          />
        </>
      )}
      <Problem text={action.error} />
    </Dialog>
  );
}
