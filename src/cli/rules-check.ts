export async function rulesCheck(_path: string): Promise<number> {
  return 1;
}
