import type { SandboxRequest } from "../loopback.ts";
import { Violation } from "./errors.ts";

export interface UploadedFile {
  name: string;
  content: string;
}

export interface RequestBody {
  json: unknown;
  files: UploadedFile[];
}

export function readBody({ headers, body }: SandboxRequest): RequestBody {
  const boundary = /^multipart\/form-data;.*boundary=(.+)/.exec(String(headers["content-type"]))?.[1];
  if (!boundary) return { json: parseJson(body), files: [] };

  const read: RequestBody = { json: {}, files: [] };
  for (const part of body.split(`--${boundary}`)) {
    const [, head = "", content = ""] = /^(.*?)\r\n\r\n(.*)\r\n$/s.exec(part) ?? [];
    const name = /filename="([^"]*)"/.exec(head)?.[1];
    if (name) read.files.push({ name, content });
    else if (head.includes('name="payload_json"')) read.json = parseJson(content);
  }
  return read;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text || "{}");
  } catch {
    throw new Violation(400, 50109, "The request body contains invalid JSON.");
  }
}
