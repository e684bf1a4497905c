/** What a team does to get its app running. With `app`, it has been written already. */
export function connectorSteps({ app }: { app?: string } = {}): string[] {
  const steps = [
    ...(app ? [] : ["Write your app: modroom connector FOLDER --name APP"]),
    "In its folder: npm install && npm run login && npm run upload",
    `When Reddit's page asks for the app's name, give ${app ?? "the same one"}.`,
    "Ask Reddit for external endpoints, by the form in its guide: developers.reddit.com/docs/capabilities/server/external-endpoints",
    "Complete PRIVACY.md and TERMS.md, put them online, and link them in the app's Developer Settings.",
    "Send it for review: npm run submit",
    `Install it in each subreddit, from developers.reddit.com/apps/${app ?? "APP"}.`,
    "Create an App Token in its Developer Settings.",
    `In a subreddit's menu, choose "Modroom: show subreddit id". Then run modroom init.`,
  ];
  return steps.map((step, at) => `  ${at + 1}. ${step}`);
}
