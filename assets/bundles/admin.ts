import "../styles/admin.css";
import "../styles/name-picker.css";
import "../styles/post-list.css";
import "../styles/selection.css";
import { application } from "../application.ts";
import Back from "../controllers/back.ts";
import Confirm from "../controllers/confirm.ts";
import ImageField from "../controllers/image-field.ts";
import Menu from "../controllers/menu.ts";
import PublishState from "../controllers/publish-state.ts";
import Reorder from "../controllers/reorder.ts";
import Selection from "../controllers/selection.ts";
import Timezone from "../controllers/timezone.ts";
import Toasts from "../controllers/toasts.ts";
import Underway from "../controllers/underway.ts";
import UnsentForm from "../controllers/unsent-form.ts";

application.register("back", Back);
application.register("confirm", Confirm);
application.register("image-field", ImageField);
application.register("menu", Menu);
application.register("publish-state", PublishState);
application.register("reorder", Reorder);
application.register("selection", Selection);
application.register("timezone", Timezone);
application.register("toasts", Toasts);
application.register("underway", Underway);
application.register("unsent-form", UnsentForm);

// Few pages have one.
if (document.querySelector("[data-controller~=name-picker]")) {
  import("../controllers/name-picker.ts").then((picker) =>
    application.register("name-picker", picker.default),
  );
}
