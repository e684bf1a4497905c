import { USUAL_PACE } from "../../src/pipeline/pace.ts";
import { REQUEST_GAP_MS } from "../../src/reddit/devvit/request-queue.ts";
import { CONNECTOR_HASTE } from "./plan.ts";

// Loaded with `node --import` before `modroom start`, which has no setting for its pace.
USUAL_PACE.requestGapMs = REQUEST_GAP_MS / CONNECTOR_HASTE;
