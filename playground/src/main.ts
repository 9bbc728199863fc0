import { enableSplitter } from "./splitter";
import { Library } from "./work/library";
import { enableSharing } from "./work/sharing";
import { Workbench } from "./workbench";

enableSplitter("columns");
enableSplitter("rows");

const workbench: Workbench = new Workbench(() => library.noteEdit());
const library = new Library(workbench);
enableSharing(
  () => ({ project: workbench.read(), view: workbench.view }),
  ({ project, view }) => library.openShared(project, view),
);
