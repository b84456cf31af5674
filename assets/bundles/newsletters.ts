import "../styles/newsletters.css";
import { application } from "../application.ts";
import Offer from "../newsletters/offer-controller.ts";
import State from "../newsletters/state-controller.ts";

application.register("newsletter-offer", Offer);
application.register("newsletter-state", State);
