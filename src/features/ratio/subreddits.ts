import type { Services } from "../../pipeline/feature.ts";
import { unreachableSubreddits } from "../../pipeline/intake/side-readings.ts";
import { subredditsWhere } from "../../store/settings/stored-settings.ts";
import { ratioSettings } from "./settings.ts";

/** The keys of those whose votes are wanted, and can be read now. */
export async function subredditsToRead(services: Services): Promise<string[]> {
  const enabled = await subredditsWhere(services.store.db, (values) => ratioSettings.valuesIn(values).enabled);
  const down = await unreachableSubreddits(services);
  return enabled.filter((key) => !down.includes(key));
}
