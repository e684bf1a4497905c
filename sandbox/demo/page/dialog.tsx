import { type ReactNode, useEffect, useRef, useState } from "react";
import type { ChatDialog, Platform } from "../web/protocol.ts";
import { useAct } from "./connection.ts";

export function Dialog({ platform, dialog }: { platform: Platform; dialog: ChatDialog }): ReactNode {
  const act = useAct();
  const element = useRef<HTMLDialogElement>(null);
  const [values, setValues] = useState(Object.fromEntries(dialog.fields.map(({ label, value }) => [label, value])));
  const [refusal, setRefusal] = useState<string>();
  const [sending, setSending] = useState(false);
  useEffect(() => element.current?.showModal(), []);
  const intro = dialog.fields.reduce((text, { hint = "" }) => text.replace(hint, ""), dialog.text).trim();

  return (
    <dialog ref={element} aria-label={dialog.title} onClose={() => act({ type: "cancel", platform })}>
      <form
        onSubmit={async (event) => {
          event.preventDefault();
          setSending(true);
          setRefusal(await act({ type: "submit", platform, values }));
          setSending(false);
        }}
      >
        <h2>{dialog.title}</h2>
        <div className="fields">
          {intro && <p>{intro}</p>}
          {dialog.fields.map(({ label, options, hint }, index) => {
            const shared = {
              id: `field-${index}`,
              value: values[label],
              onChange: ({ target }: { target: { value: string } }) => setValues({ ...values, [label]: target.value }),
            };
            return (
              <div key={label}>
                <label htmlFor={shared.id}>{label}</label>
                {hint && <p>{hint}</p>}
                {options ? (
                  <select {...shared}>
                    <option value="" hidden />
                    {options.map((option) => (
                      <option key={option}>{option}</option>
                    ))}
                  </select>
                ) : (
                  <textarea {...shared} spellCheck={false} />
                )}
              </div>
            );
          })}
        </div>
        {refusal && <p role="alert">{refusal}</p>}
        <footer>
          <button type="button" onClick={() => element.current?.close()}>
            Cancel
          </button>
          <button type="submit" disabled={sending}>
            Submit
          </button>
        </footer>
      </form>
    </dialog>
  );
}
