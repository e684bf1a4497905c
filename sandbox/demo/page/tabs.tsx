import type { ReactNode } from "react";

interface Props<Key extends string> {
  labels: Record<NoInfer<Key>, string>;
  chosen: Key;
  onChoose(key: NoInfer<Key>): void;
}

export function Tabs<Key extends string>({ labels, chosen, onChoose }: Props<Key>): ReactNode {
  return (
    <div className="tabs" role="tablist">
      {(Object.keys(labels) as Key[]).map((key) => (
        <button type="button" role="tab" key={key} aria-selected={key === chosen} onClick={() => onChoose(key)}>
          {labels[key]}
        </button>
      ))}
    </div>
  );
}
