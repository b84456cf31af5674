import { application } from "../application.ts";
import Copy from "../controllers/copy-markdown.ts";
import "../styles/operator.css";

application.register("copy", Copy);
