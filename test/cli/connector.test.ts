import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseAppConfig } from "@devvit/shared-types/schemas/config-file.v1.js";
import { expect, test } from "vitest";
import { readEnvFile } from "../../src/ops/startup/env-file.ts";
import { addressesOf, startInit } from "../support/conversation.ts";
import { runModroom, scratchFolder } from "../support/process.ts";
import { createWorld } from "../support/world.ts";

async function modroom(cwd, ...args) {
  const run = runModroom(["connector", ...args], {}, cwd);
  return { code: await run.exited, output: run.output };
}

test("modroom connector writes the team's app, upgrades it, and overwrites nothing else", async () => {
  const cwd = scratchFolder();
  const text = (file) => readFileSync(join(cwd, "app", file), "utf8");
  expect(await modroom(cwd, "app", "--name", "plants-bot")).toMatchObject({
    code: 0,
    output: expect.stringContaining("apps/plants-bot"),
  });
  expect(parseAppConfig(text("devvit.json"), false).name).toBe("plants-bot");
  for (const file of ["README.md", "PRIVACY.md", "TERMS.md"]) expect(text(file)).toMatch(/^# .*plants-bot\n/);

  for (const file of ["PRIVACY.md", "src/old.ts"]) writeFileSync(join(cwd, "app", file), "Ours");
  expect((await modroom(cwd, "--name=plants-bot", "app")).output).toContain("Upgraded");
  expect([text("PRIVACY.md"), existsSync(join(cwd, "app/src/old.ts"))]).toEqual(["Ours", false]);

  const refusals = [
    [["app", "--name", "other-bot"], "holds the app plants-bot"],
    [[".", "--name", "plants-bot"], "holds other files"],
    [["app/README.md", "--name", "plants-bot"], "Cannot write to"],
    [["new", "--name", "Plants_Bot"], "small letters, digits and hyphens"],
    [["new"], "takes one FOLDER and --name APP"],
  ];
  for (const [args, cause] of refusals)
    expect(await modroom(cwd, ...args)).toEqual({ code: 1, output: expect.stringContaining(cause) });
  expect(readdirSync(cwd)).toEqual(["app"]);
});

test("init sets the connector up, and the doctor says what it lacks", async () => {
  const world = await createWorld({ route: "connector" });
  const { env } = world;
  const folder = scratchFolder();
  const talk = startInit(world, folder);
  await talk.answer("Which route?", "");
  expect(await talk.answer("The app's name", `u/${env.REDDIT_CONNECTOR_APP}`)).toContain("1. Write your app");
  await talk.answer("Its App Token", "devvit_at_wrong-secret");
  await talk.answer("The id of a subreddit", env.REDDIT_CONNECTOR_SUBREDDIT_ID);
  expect(await talk.answer("The app's name", "")).toContain("Create a new App Token");
  await talk.answer("Its App Token", env.REDDIT_CONNECTOR_TOKEN);
  await talk.answer("The id of a subreddit", "");
  await talk.answer("Subreddits", "Plants");
  await talk.hear("Where does the team chat?");
  expect(readEnvFile(join(folder, ".env"))).toMatchObject({ REDDIT_CONNECTOR_TOKEN: env.REDDIT_CONNECTOR_TOKEN });

  const doctor = runModroom(
    ["doctor"],
    { ...addressesOf(world), ...world.slack.env, DATABASE_URL: world.databaseUrl },
    folder,
  );
  expect(await doctor.exited, doctor.output).toBe(0);
  expect(doctor.output).toMatch(/The connector answers.*lacks upvote shares.*r\/Plants: the bot has the permissions/s);
  expect(talk.output + doctor.output).not.toMatch(/devvit_at_/);
});
