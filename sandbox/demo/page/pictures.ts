import fern from "./fern.svg";

/** Pictures have Reddit's addresses, where none of this exists. The page has one of its own, which stands for them all. */
export const PICTURE: string = fern;
