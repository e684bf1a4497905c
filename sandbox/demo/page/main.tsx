import "slack-blocks-to-jsx/dist/style.css";
import "./frame.css";
import "./chat.css";
import "./subreddit.css";
import { createRoot } from "react-dom/client";
import { App } from "./app.tsx";

const root = document.getElementById("page");
if (root) createRoot(root).render(<App />);
