import { waitFor } from "../../../dist/sandbox/demo/stage.js";

/** What the chats have shown, each under a name. */
export class Collection {
  exhibits = [];

  constructor({ chats, slack }) {
    this.chats = chats;
    this.slack = slack;
  }

  find(chat, ...texts) {
    const card = () => chat.messages().findLast(({ text }) => texts.every((wanted) => text.includes(wanted)));
    return waitFor(`a card with ${texts.join(", ")}`, card);
  }

  /** Waits for the card that has all these texts. */
  async card(group, name, ...texts) {
    for (const chat of this.chats) this.#add(group, name, chat, await this.find(chat, ...texts));
  }

  /** `ask` gives an exchange, whose reply or dialog is kept. */
  async answer(group, name, ask, chats = this.chats) {
    for (const chat of chats) {
      const exchange = await ask(chat);
      this.#add(group, name, chat, await waitFor(`an answer to ${name}`, () => exchange.dialog ?? exchange.replies[0]));
    }
  }

  /** Presses a button of the card with this text, and then one of each reply in turn. */
  async press(chat, text, first, ...further) {
    let exchange = await chat.click((await this.find(chat, text)).id, first);
    for (const label of further) exchange = await chat.click((await exchange.reply()).id, label);
    return exchange;
  }

  async set(setting) {
    await (await this.slack.command(`/config set ${setting}`)).reply();
  }

  #add(group, name, { platform }, shown) {
    this.exhibits.push({ group: shown.fields ? "dialog" : group, name, platform, shown });
  }
}
