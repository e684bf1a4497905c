import { parseSubreddit, splitList } from "../../input/names.ts";
import { type RedditApp, verifyApp } from "../../reddit/data-api/authorisation.ts";
import type { RedditConfig } from "../../reddit/data-api/connection.ts";
import { SetupError } from "../../setup-error.ts";
import { missingPermissions } from "../../store/subreddits/roster.ts";
import { connectReddit } from "../startup/connect-reddit.ts";
import type { Variables } from "../startup/env-file.ts";
import { askConnector, CONNECTOR_VARIABLES } from "./ask-connector.ts";
import { loginByBrowser } from "./browser-login.ts";
import type { Interview } from "./interview.ts";
import { partialConfig } from "./partial-config.ts";
import { botPermissions, verifyScopes } from "./reddit-checks.ts";
import { REDDIT_APPS } from "./remedies.ts";
import { AnswersEnded, Interrupted } from "./terminal.ts";

const USUAL_REDIRECT = "http://localhost:8080";

export async function askReddit(interview: Interview): Promise<void> {
  const { terminal, variables } = interview;
  terminal.say(
    "\nReddit",
    "There are two routes to it. The Data API needs a client id and secret, which new teams no longer get.",
    "The connector is a Devvit app of your own, which Reddit must approve. docs/reddit-routes.md compares them.",
  );
  const usual = variables.REDDIT_CLIENT_ID && !variables.REDDIT_CONNECTOR_APP ? "data-api" : "connector";
  const route = await interview.choose("Which route?", ["connector", "data-api"], usual);
  await (route === "connector" ? askConnector(interview) : askDataApi(interview));
  terminal.say("The bot must be a moderator of each subreddit. With none, add them later by /config watch.");
  await interview.ask(
    [{ variable: "SUBREDDITS", label: "Subreddits, with commas between", optional: true }],
    checkSubreddits,
  );
}

async function askDataApi(interview: Interview): Promise<void> {
  interview.terminal.say(
    `Your app is at ${REDDIT_APPS}. It should be a script, with the redirect uri ${USUAL_REDIRECT}.`,
    "A new app needs Reddit's approval, which may no longer be given. One that you already have will do.",
  );
  await interview.ask(
    [
      { variable: "REDDIT_CLIENT_ID", label: "Reddit client id" },
      { variable: "REDDIT_CLIENT_SECRET", label: "Reddit client secret", secret: true },
    ],
    async (variables) => {
      await verifyApp(appIn(variables));
      return "Reddit knows the app.";
    },
    // The connector would win over the Data API.
    Object.fromEntries(CONNECTOR_VARIABLES.flatMap((name) => (interview.variables[name] ? [[name, ""]] : []))),
  );
  await askLogin(interview);
}

async function askLogin(interview: Interview): Promise<void> {
  const { terminal, variables } = interview;
  terminal.say("An account with two-factor login needs the browser, or a refresh token that you already have.");
  const usual = variables.REDDIT_REFRESH_TOKEN ? "token" : variables.REDDIT_PASSWORD ? "password" : "browser";
  const way = await interview.choose("How does the bot log in?", ["browser", "password", "token"], usual);
  if (way === "browser") return (await askByBrowser(interview)) ? undefined : askLogin(interview);
  if (way === "token") {
    return interview.ask([{ variable: "REDDIT_REFRESH_TOKEN", label: "Refresh token", secret: true }], checkLogin);
  }
  await interview.ask(
    [
      { variable: "REDDIT_USERNAME", label: "The bot's user name" },
      { variable: "REDDIT_PASSWORD", label: "The bot's password", secret: true },
    ],
    checkLogin,
    // A token would win over the password.
    variables.REDDIT_REFRESH_TOKEN ? { REDDIT_REFRESH_TOKEN: "" } : {},
  );
}

/** False if another way of logging in is wanted. */
async function askByBrowser(interview: Interview): Promise<boolean> {
  const { terminal, variables } = interview;
  let redirectUri = USUAL_REDIRECT;
  for (;;) {
    const typed = (await terminal.ask({ message: `The app's redirect uri, exactly [${redirectUri}]:` })).trim();
    if (typed.toLowerCase() === "back") return false;
    if (typed && !(/^https?:\/\//.test(typed) && URL.canParse(typed))) {
      terminal.say(`  Expected an address such as ${USUAL_REDIRECT}.`);
      continue;
    }
    redirectUri = typed || redirectUri;
    let login: { REDDIT_REFRESH_TOKEN: string };
    let found: string;
    try {
      login = { REDDIT_REFRESH_TOKEN: await loginByBrowser(terminal, appIn(variables), redirectUri) };
      found = await checkLogin({ ...variables, ...login });
    } catch (error) {
      if (error instanceof Interrupted || error instanceof AnswersEnded) throw error;
      interview.refuse(error);
      terminal.say("  To log in another way, type back.");
      continue;
    }
    interview.save(login, found);
    return true;
  }
}

async function checkLogin(variables: Variables): Promise<string> {
  const config = dataApiIn(variables);
  await verifyScopes(config);
  return `Logged in as u/${await connectReddit(config).botName()}.`;
}

async function checkSubreddits(variables: Variables): Promise<string> {
  const reddit = connectReddit(partialConfig("reddit", variables));
  const found: string[] = [];
  for (const name of splitList(variables.SUBREDDITS ?? "").map(parseSubreddit)) {
    const missing = missingPermissions(await botPermissions(reddit, name), []);
    found.push(`The bot moderates r/${name}${missing.length > 0 ? `, but still needs ${missing.join(" and ")}` : ""}.`);
  }
  return found.join(" ") || "No subreddit yet.";
}

function appIn(variables: Variables): RedditApp {
  return dataApiIn({ ...variables, REDDIT_REFRESH_TOKEN: "0" });
}

function dataApiIn(variables: Variables): RedditConfig {
  const config = partialConfig("reddit", variables);
  if ("app" in config) throw new SetupError("REDDIT_CONNECTOR_APP is set, so the connector would be used.");
  return config;
}
