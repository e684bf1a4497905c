import type { SceneMaker } from "../stage.ts";
import { campaign } from "./campaign.ts";
import { dogpile } from "./dogpile.ts";
import { explanation } from "./explanation.ts";
import { selfPromotion } from "./self-promotion.ts";
import { spammer } from "./spammer.ts";
import { troll } from "./troll.ts";

/** The page opens with the first. */
export const SCENES: SceneMaker[] = [troll, spammer, campaign, explanation, dogpile, selfPromotion];
