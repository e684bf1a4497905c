import { expect, test } from "vitest";
import { assemble } from "../src/app/assemble.ts";
import { FEATURES } from "../src/app/features.ts";
import { settingsIn } from "../src/store/settings/section.ts";

const { catalogue } = assemble(FEATURES);
const INTRODUCTION = `# Settings

<!-- Generated from the declarations in src/. Update it with: npm run docs -->

[Change these from chat](configuring.md). The allowed range follows each default in brackets. Keys ignore case,
and lists take commas. \`/config show KEY\` says exactly what one takes.
`;

/** The form shows these long defaults, with their line breaks. */
const TEXTS = "explain-texts";

/** What the default does not show by itself: a range, the choices, or the placeholders that a text must have. */
function limitsOf({ expected }) {
  const [, limits] =
    /(?:number from|duration from|^one of|^a text with) (.+?)(?:, such as .*|, or none)?$/.exec(expected) ?? [];
  return limits;
}

function table(section) {
  const settings = settingsIn(section);
  if (section.name === TEXTS) {
    const rows = settings.map(({ key, type, help }) => {
      const needed = limitsOf(type);
      return `| \`${key}\` | ${help}${needed ? ` It must have ${needed}.` : ""} |`;
    });
    const required = settings.filter(({ type }) => !type.expected.endsWith("or none")).map(({ key }) => `\`${key}\``);
    const hint = `\`/config edit ${TEXTS}\` shows the wording. You can turn off all but ${new Intl.ListFormat("en-GB").format(required)}.`;
    return [hint, "", "| Key | Effect |", "|---|---|", ...rows];
  }
  const rows = settings.map(({ key, type, help, default: standard }) => {
    const limits = limitsOf(type);
    return `| \`${key}\` | ${type.format(standard)}${limits ? ` (${limits})` : ""} | ${help} |`;
  });
  return ["| Key | Default | Effect |", "|---|---|---|", ...rows];
}

test("docs/settings.md matches the declared settings", async () => {
  const sections = catalogue.sections.map((section) => [`## ${section.name}`, "", ...table(section), ""].join("\n"));
  await expect([INTRODUCTION, ...sections].join("\n")).toMatchFileSnapshot("../docs/settings.md");
});
