import { type FormField, fillIn, type ShownDialog } from "../chat-driver.ts";
import type { InputBlock, Modal } from "./block-schema.ts";
import { Violation } from "./errors.ts";
import { drawBlocks } from "./message-view.ts";
import { decodeEntities } from "./mrkdwn.ts";

type InputField = FormField & { block: InputBlock };

function fieldOf(block: InputBlock): InputField {
  const { element } = block;
  const field = { block, label: decodeEntities(block.label.text), required: !block.optional };
  if (element.type === "plain_text_input") {
    const { initial_value = "", min_length, max_length } = element;
    return { ...field, value: initial_value, minLength: min_length, maxLength: max_length };
  }
  const options = element.options.map(({ text }) => decodeEntities(text.text));
  return { ...field, value: decodeEntities(element.initial_option?.text.text ?? ""), options };
}

function fieldsOf({ blocks }: Modal): InputField[] {
  return blocks.filter((block) => block.type === "input").map(fieldOf);
}

export function viewModal(modal: Modal): Omit<ShownDialog, "submit"> {
  return {
    title: decodeEntities(modal.title.text),
    text: drawBlocks(modal.blocks, { links: [], pings: new Set() }),
    fields: fieldsOf(modal).map(({ label, value, options, block: { hint } }) => ({
      label,
      value,
      ...(options && { options }),
      ...(hint && { hint: decodeEntities(hint.text) }),
    })),
  };
}

/** The `state.values` of a submission. An empty input arrives as null. */
export function submittedValues(modal: Modal, values: Record<string, string>): object {
  if (!modal.submit) throw new Error("The dialog has no submit button");
  const entries = fillIn(fieldsOf(modal), values).map(({ block: { block_id, element }, value, options = [] }) => {
    const answer =
      element.type === "plain_text_input"
        ? { value: value || null }
        : { selected_option: element.options[options.indexOf(value)] ?? null };
    return [block_id, { [element.action_id]: { type: element.type, ...answer } }];
  });
  return Object.fromEntries(entries);
}

export function errorsByLabel(modal: Modal, errorsByBlock: Record<string, string>): Record<string, string> {
  const fields = fieldsOf(modal);
  const entries = Object.entries(errorsByBlock).map(([blockId, error]) => {
    const field = fields.find(({ block }) => block.block_id === blockId);
    if (!field) throw new Violation("invalid_response_action", [`${blockId} is not an input block`]);
    return [field.label, error];
  });
  return Object.fromEntries(entries);
}
