/** One thread of the CPU device. */
import { answerRequests } from "../../host/threads.ts";
import { type Job, Runner } from "./runner.ts";

const runner = new Runner();
answerRequests((job: Job) => runner.work(job));
