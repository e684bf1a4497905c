/** A whole file cannot be used. The message says why, without naming the file. */
export class ArchiveError extends Error {}

export function cutShort(where: string): ArchiveError {
  return new ArchiveError(`It is cut short: it ends in the middle of ${where}. Download or copy it again.`);
}

export function damaged(reason: string): ArchiveError {
  return new ArchiveError(`It is damaged (${reason}). Download or copy it again.`);
}
