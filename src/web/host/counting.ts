import type { FastifyInstance } from "fastify";
import { ViewCounter } from "../../audience/views/counter.ts";
import type { Services } from "../services.ts";
import { whileListening } from "./while-listening.ts";

declare module "fastify" {
  interface FastifyInstance {
    viewCounter: ViewCounter;
  }
}

/** Its last flush comes after the last answer, and before the database is closed. */
export function countViews(app: FastifyInstance, { db, log }: Services): ViewCounter {
  const counter = new ViewCounter(db, log);
  app.decorate("viewCounter", counter);
  whileListening(app, (signal) => counter.run(signal));
  return counter;
}
