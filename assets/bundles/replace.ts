import "../styles/replace.css";
import { application } from "../application.ts";
import Outdated from "../controllers/outdated.ts";

application.register("outdated", Outdated);
