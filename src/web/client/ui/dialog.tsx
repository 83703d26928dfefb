import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

interface Props {
  title: string;
  action: string;
  danger?: boolean;
  disabled?: boolean;
  children: ComponentChildren;
  onConfirm: () => void;
  /** Without it, the dialog has to be answered. */
  onCancel?: () => void;
}

export function Dialog({ title, action, danger, disabled, children, onConfirm, onCancel }: Props): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const handled = (act?: () => void) => (event: Event) => {
    event.preventDefault();
    act?.();
  };
  return (
    <dialog ref={dialog} aria-label={title} onCancel={handled(onCancel)}>
      <form onSubmit={handled(onConfirm)}>
        <h2>{title}</h2>
        {children}
        <div class="actions">
          {onCancel && (
            <button type="button" onClick={onCancel}>
              Cancel
            </button>
          )}
          <button class={danger ? 'danger' : 'primary'} disabled={disabled}>
            {action}
          </button>
        </div>
      </form>
    </dialog>
  );
}
