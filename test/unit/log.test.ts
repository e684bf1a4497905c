import { expect, test } from "vitest";
import { createLog } from "../../src/log.ts";
import { secretsIn } from "../../src/startup/environment.ts";

test("the log blanks secrets wherever they turn up, and drops what libraries hang on errors", () => {
  let written = "";
  const variables = { REDDIT_PASSWORD: 'pass"word/1', DATABASE_URL: "postgres://me:db-password@db/modroom" };
  const log = createLog(secretsIn(variables), {
    write(line) {
      written += line;
    },
  });
  const err = Object.assign(new Error('Sent pass"word/1'), { headers: { authorization: "bearer short-lived" } });
  log.error({ err, deep: { form: "password=pass%22word%2F1" } }, "Tried db-password");
  expect(JSON.parse(written)).toMatchObject({ msg: "Tried [secret]", deep: { form: "password=[secret]" } });
  expect(written).toContain("Sent [secret]");
  expect(written).not.toContain("short-lived");
});
