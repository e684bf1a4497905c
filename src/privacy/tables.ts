export interface PrivacyTables {
  /** How far each pass through a long list has come. */
  walks: { name: string; position: string };
  /** The time of the last edit that each lane has queued. */
  redrawLanes: { name: string; bookedUntil: Date };
}
