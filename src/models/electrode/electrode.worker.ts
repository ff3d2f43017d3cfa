/** One thread of the electrode solvers that are plain TypeScript. */
import { answerRequests } from "../../host/threads.ts";
import { jobRunner } from "./jobs.ts";

answerRequests(jobRunner());
