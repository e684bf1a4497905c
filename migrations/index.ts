import type { Migration } from "kysely/migration";
import * as core from "./0001-core.ts";
import * as repeats from "./0002-repeats.ts";
import * as explanations from "./0003-explanations.ts";
import * as ratio from "./0004-ratio.ts";
import * as itemTraits from "./0005-item-traits.ts";
import * as rules from "./0006-rules-and-queue.ts";
import * as settingChanges from "./0007-setting-changes.ts";
import * as channel from "./0008-channel.ts";
import * as insights from "./0009-insights.ts";
import * as operations from "./0010-operations.ts";
import * as privacy from "./0011-privacy.ts";
import * as edits from "./0012-edits.ts";
import * as previousText from "./0013-previous-text.ts";
import * as authorIds from "./0014-author-ids.ts";
import * as dispatches from "./0015-dispatches.ts";
import * as rulePages from "./0016-rule-pages.ts";
import * as visibleTexts from "./0017-visible-texts.ts";
import * as keyLookups from "./0018-key-lookups.ts";
import * as cardContext from "./0019-card-context.ts";
import * as modmail from "./0020-modmail.ts";
import * as routes from "./0021-routes.ts";

export const migrations: Record<string, Migration> = {
  "0001-core": core,
  "0002-repeats": repeats,
  "0003-explanations": explanations,
  "0004-ratio": ratio,
  "0005-item-traits": itemTraits,
  "0006-rules-and-queue": rules,
  "0007-setting-changes": settingChanges,
  "0008-channel": channel,
  "0009-insights": insights,
  "0010-operations": operations,
  "0011-privacy": privacy,
  "0012-edits": edits,
  "0013-previous-text": previousText,
  "0014-author-ids": authorIds,
  "0015-dispatches": dispatches,
  "0016-rule-pages": rulePages,
  "0017-visible-texts": visibleTexts,
  "0018-key-lookups": keyLookups,
  "0019-card-context": cardContext,
  "0020-modmail": modmail,
  "0021-routes": routes,
};
