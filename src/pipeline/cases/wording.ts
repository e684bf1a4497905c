import { PLATFORM_LABELS } from "../../chat/platform.ts";
import type { NoteLabel } from "../../reddit/reddit.ts";
import { isAdmin, UNNAMED_MODERATOR } from "../../text/reddit-site.ts";
import type { ActionRequest, Actor } from "./events.ts";

export function nameOf(actor: Actor): string {
  switch (actor.kind) {
    case "chat":
      return `${actor.name} in ${PLATFORM_LABELS[actor.platform]}`;
    case "reddit":
      if (actor.name === UNNAMED_MODERATOR) return "a moderator on Reddit";
      return `${isAdmin(actor.name) ? "" : "u/"}${actor.name} on Reddit`;
    case "filter":
      return /^reddit$/i.test(actor.name) ? "Reddit's filters" : actor.name;
    case "check":
      return "Modroom";
  }
}

export const VERBS: Record<ActionRequest["type"], { plain: string; ongoing: string; past: string }> = {
  approve: { plain: "approve it", ongoing: "approving it", past: "approved it" },
  remove: { plain: "remove it", ongoing: "removing it", past: "removed it" },
  report: { plain: "report it", ongoing: "reporting it", past: "reported it" },
  note: { plain: "add a mod note", ongoing: "adding a mod note", past: "added a mod note" },
  reason: {
    plain: "record a removal reason",
    ongoing: "recording a removal reason",
    past: "recorded a removal reason",
  },
  usernote: { plain: "add a Toolbox note", ongoing: "adding a Toolbox note", past: "added a Toolbox note" },
  ban: { plain: "ban the author", ongoing: "banning the author", past: "banned the author" },
  unban: { plain: "unban the user", ongoing: "unbanning the user", past: "unbanned the user" },
  mute: { plain: "mute the user", ongoing: "muting the user", past: "muted the user" },
  flair: { plain: "flair it", ongoing: "flairing it", past: "flaired it" },
  userflair: { plain: "flair the author", ongoing: "flairing the author", past: "flaired the author" },
  mark: { plain: "mark what it wrote", ongoing: "marking what it wrote", past: "marked what it wrote" },
  submit: { plain: "make a post", ongoing: "making a post", past: "made a post" },
  "approve-user": {
    plain: "make the author an approved user",
    ongoing: "making the author an approved user",
    past: "made the author an approved user",
  },
  "unapprove-user": {
    plain: "remove the author as an approved user",
    ongoing: "removing the author as an approved user",
    past: "removed the author as an approved user",
  },
  message: { plain: "send a message", ongoing: "sending a message", past: "sent a message" },
  lock: { plain: "lock it", ongoing: "locking it", past: "locked it" },
  unlock: { plain: "unlock it", ongoing: "unlocking it", past: "unlocked it" },
  "ignore-reports": {
    plain: "ignore its reports",
    ongoing: "ignoring its reports",
    past: "set its reports to be ignored",
  },
  "unignore-reports": {
    plain: "stop ignoring its reports",
    ongoing: "ceasing to ignore its reports",
    past: "stopped ignoring its reports",
  },
  comment: { plain: "comment", ongoing: "commenting", past: "commented" },
  edit: { plain: "edit its comment", ongoing: "editing its comment", past: "edited its comment" },
  pin: { plain: "pin its comment", ongoing: "pinning its comment", past: "pinned its comment" },
  modmail: { plain: "send modmail", ongoing: "sending modmail", past: "sent modmail" },
  "mail-reply": { plain: "answer in modmail", ongoing: "answering in modmail", past: "answered in modmail" },
  archive: { plain: "archive modmail", ongoing: "archiving modmail", past: "archived modmail" },
  unarchive: { plain: "unarchive modmail", ongoing: "unarchiving modmail", past: "unarchived modmail" },
};

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function labelName(label: NoteLabel): string {
  return capitalised(label.toLowerCase().replace("_", " "));
}
