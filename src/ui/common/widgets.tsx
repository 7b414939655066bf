import { type LucideIcon, X } from 'lucide-react';
import { Dialog, Popover } from 'radix-ui';
import { type ComponentProps, type ReactNode, Suspense, useId } from 'react';
import type { Activity } from '../../store/state.ts';

export function IconButton({
  icon: Icon,
  label,
  ...rest
}: { icon: LucideIcon; label: string } & ComponentProps<'button'>): ReactNode {
  return (
    <button type="button" className="icon" aria-label={label} title={label} {...rest}>
      <Icon size={16} aria-hidden />
    </button>
  );
}

export function Button({ icon: Icon, children, ...rest }: { icon?: LucideIcon } & ComponentProps<'button'>): ReactNode {
  return (
    <button type="button" {...rest}>
      {Icon && <Icon size={14} aria-hidden />}
      {children}
    </button>
  );
}

interface ChoiceProps<Key extends string> {
  label: string;
  value: Key;
  options: Partial<Record<Key, string>>;
  onChange: (value: Key) => void;
}

export function Segmented<Key extends string>({ label, value, options, onChange }: ChoiceProps<Key>): ReactNode {
  const name = useId();
  return (
    <div className="segmented" role="radiogroup" aria-label={label}>
      {Object.entries<string | undefined>(options).map(([key, title]) => (
        <label key={key}>
          <input type="radio" name={name} checked={key === value} onChange={() => onChange(key as Key)} />
          <span>{title}</span>
        </label>
      ))}
    </div>
  );
}

export function Select<Key extends string>({
  label,
  value,
  options,
  onChange,
  isBare,
}: ChoiceProps<Key> & { isBare?: boolean }): ReactNode {
  const id = useId();
  return (
    <span className="field">
      <label htmlFor={id} className={isBare ? 'hidden' : undefined}>
        {label}
      </label>
      <select id={id} value={value} onChange={(event) => onChange(event.target.value as Key)}>
        {Object.entries<string | undefined>(options).map(([key, title]) => (
          <option key={key} value={key}>
            {title}
          </option>
        ))}
      </select>
    </span>
  );
}

export function Check({
  children,
  checked,
  onChange,
  title,
}: {
  children: ReactNode;
  checked: boolean;
  onChange: (checked: boolean) => void;
  title?: string;
}): ReactNode {
  return (
    <label className="check" title={title}>
      <input type="checkbox" checked={checked} onChange={(event) => onChange(event.target.checked)} />
      <span>{children}</span>
    </label>
  );
}

export function Popup({
  label,
  icon,
  isWide,
  align = 'start',
  children,
  ...opening
}: {
  label: string;
  icon: LucideIcon;
  isWide?: boolean;
  align?: 'start' | 'end';
  children: ReactNode;
} & Pick<Popover.PopoverProps, 'open' | 'onOpenChange'>): ReactNode {
  return (
    <Popover.Root {...opening}>
      <Popover.Trigger asChild>
        <Button icon={icon}>{label}</Button>
      </Popover.Trigger>
      <Popover.Portal>
        <Popover.Content
          className="popup"
          data-wide={isWide}
          aria-label={label}
          sideOffset={6}
          align={align}
          collisionPadding={8}
        >
          <Suspense>{children}</Suspense>
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}

/** A button that opens a large dialog. A `Dialog.Close` inside closes it. */
export function Sheet({
  label,
  title,
  icon,
  children,
}: {
  label: string;
  title: string;
  icon: LucideIcon;
  children: ReactNode;
}): ReactNode {
  return (
    <Dialog.Root>
      <Dialog.Trigger asChild>
        <Button icon={icon}>{label}</Button>
      </Dialog.Trigger>
      <Dialog.Portal>
        <Dialog.Overlay className="veil" />
        <Dialog.Content className="dialog sheet" aria-describedby={undefined}>
          <div className="row">
            <Dialog.Title>{title}</Dialog.Title>
            <span className="spacer" />
            <Dialog.Close asChild>
              <IconButton icon={X} label="Close" />
            </Dialog.Close>
          </div>
          <div className="scroll">
            <Suspense>{children}</Suspense>
          </div>
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}

export function Progress({ label, fraction, children }: Activity & { children?: ReactNode }): ReactNode {
  return (
    <div className="progress">
      <span>{label}</span>
      <progress value={fraction} aria-label={label} />
      {children}
    </div>
  );
}

export function Swatch({ colour }: { colour: string }): ReactNode {
  return <span className="swatch" style={{ background: colour }} />;
}

/** Names and values in two columns. A row with no value is left out. */
export function Facts({ rows }: { rows: Record<string, ReactNode> }): ReactNode {
  return (
    <dl className="facts">
      {Object.entries(rows).map(([name, value]) =>
        value === undefined || value === false ? null : (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ),
      )}
    </dl>
  );
}

/** A small table. Each row's first cell heads it. */
export function Grid({
  label,
  head,
  rows,
}: {
  label: string;
  head: string[];
  rows: { key: string; cells: ReactNode[]; isCurrent?: boolean }[];
}): ReactNode {
  return (
    <table className="grid" aria-label={label}>
      <thead>
        <tr>
          {head.map((title) => (
            <th key={title} scope="col">
              {title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(({ key, cells: [first, ...rest], isCurrent }) => (
          <tr key={key} aria-current={isCurrent}>
            <th scope="row">{first}</th>
            {head.slice(1).map((title, i) => (
              <td key={title}>{rest[i]}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
