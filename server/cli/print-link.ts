import { OPERATOR_LINK_MINUTES } from "../http/operator-sessions.ts";

export function describeOperatorLink(link: string): string {
  return `Operator link, good once in the next ${OPERATOR_LINK_MINUTES} minutes: ${link}`;
}
