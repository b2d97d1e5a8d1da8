import { command, query } from "alexandria-bus/messages";
import * as v from "valibot";

export const Invoices = query("Invoices", { response: v.array(v.string()) });
export const AddInvoice = command("AddInvoice", { input: v.string() });
