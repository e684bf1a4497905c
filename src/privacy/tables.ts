export interface PrivacyTables {
  /** The cards that a case had before its present one. A trigger fills it. */
  formerCards: { cardId: string; caseId: string };
  /** How far each pass through a long list has come. */
  walks: { name: string; position: string };
  /** The time of the last edit that each lane has queued. */
  redrawLanes: { name: string; bookedUntil: Date };
}
