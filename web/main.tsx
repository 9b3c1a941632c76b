import "./zod-without-eval.ts";
import { render } from "preact";
import { followInvitations } from "./member/invitation.ts";
import { followOperatorLinks } from "./service/links.ts";
import { followUpdates } from "./service/live.ts";
import { followSession } from "./service/session.ts";
import { App } from "./shell/app.tsx";
import { startLanguage } from "./shell/language-switch.tsx";
import { keepFocus } from "./ui/keep-focus.ts";
import { discoverWallets } from "./wallet/discover.ts";

startLanguage();
discoverWallets();
followSession();
followOperatorLinks();
followInvitations();
followUpdates();
keepFocus();
render(<App />, document.getElementById("app")!);
