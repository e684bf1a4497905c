import { expect, test } from "vitest";
import { SETTING_SECTIONS } from "../src/settings/catalogue.ts";
import { settingsIn } from "../src/settings/section.ts";

const INTRODUCTION = `# Settings

<!-- Generated from the declarations in src/. Update it with: npm run docs -->

A subreddit's own value applies if it has one, then the team default (\`subreddit:all\`), then the default below.
Change them with \`/config set key value\`. Keys ignore case.
`;

test("docs/settings.md matches the declared settings", async () => {
  const sections = SETTING_SECTIONS.map((section) => {
    const rows = settingsIn(section).map(
      ({ key, type, help, default: standard }) =>
        `| \`${key}\` | ${type.format(standard)} | ${type.expected} | ${help} |`,
    );
    return [`## ${section.name}`, "", "| Key | Default | Takes | Effect |", "|---|---|---|---|", ...rows, ""].join(
      "\n",
    );
  });
  await expect([INTRODUCTION, ...sections].join("\n")).toMatchFileSnapshot("../docs/settings.md");
});
