import { createServer, defineHandlers, nodeHandler, openSqlite } from "alexandria-bus/server";
import express from "express";
import * as messages from "../shared/billing.ts";
import { authenticate } from "./auth.ts";

const { answer, consume } = defineHandlers();
const handlers = [
  consume(messages.AddInvoice, (title, { db }) => db.insertInto("invoices").values({ title }).execute()),
  answer(messages.Invoices, async (_, { db }) => {
    const rows = await db.selectFrom("invoices").select("title").execute();
    return rows.map(({ title }) => title);
  }),
];
const bus = await createServer({ db: openSqlite("billing.sqlite"), messages, handlers, authenticate });
bus.start();
express().use("/billing", nodeHandler(bus)).listen(Number(process.env.PORT), "127.0.0.1");
