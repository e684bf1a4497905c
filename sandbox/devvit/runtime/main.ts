// Stands for Devvit's runtime, in a thread of its own: it gives the SDK its plugins, and then runs the connector.
import { Server } from "node:http";
import { createRequire } from "node:module";
import { type AddressInfo, Server as NetServer } from "node:net";
import { parentPort, workerData } from "node:worker_threads";
import { installGlobalConfig, makeConfig } from "@devvit/shared-types/test/index.js";
import { redditPlugins } from "./reddit-plugins.ts";
import { doChore, redisPlugin } from "./redis.ts";

const bundle: string = workerData;
installGlobalConfig(makeConfig({ plugins: { ...redditPlugins(), ...redisPlugin() } }));

// On Devvit an app listens on every address. Here it gets a free port on loopback.
Server.prototype.listen = function (this: Server): Server {
  NetServer.prototype.listen.call(this, { port: 0, host: "127.0.0.1" });
  return this.once("listening", () => parentPort?.postMessage((this.address() as AddressInfo).port));
};

parentPort?.on("message", async ({ subredditId, ...chore }) =>
  parentPort?.postMessage(await doChore(subredditId, chore)),
);
createRequire(bundle)(bundle);
