import { defineCommand } from "../../src/chat/command.ts";
import { writeSettingsFile } from "../../src/settings/file-writer.ts";
import { loadStoredSettings } from "../../src/settings/stored-settings.ts";
import { utcDay } from "../../src/text/utc.ts";
import { watchedNames } from "../options.ts";

export const configExport = defineCommand({
  name: "config export",
  description: "All settings that your team has changed, as a YAML file",
  options: {},
  async run(_, { store: { db } }) {
    const text = writeSettingsFile(await loadStoredSettings(db), await watchedNames(db));
    return {
      body: [
        ["The team's defaults and each subreddit's own values. ", { code: "/config import" }, " takes them back."],
      ],
      file: { name: `modroom-settings-${utcDay(new Date())}.yaml`, text },
    };
  },
});
