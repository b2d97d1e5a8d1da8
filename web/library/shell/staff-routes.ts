import {
  Activity,
  BookCheck,
  BookCopy,
  CalendarClock,
  ChartColumn,
  ClipboardCheck,
  FileSpreadsheet,
  GitCompareArrows,
  Printer,
  ScanBarcode,
  Users,
} from "lucide-react";
import CatalogueScreen from "../features/catalogue/catalogue-screen.tsx";
import ConflictsScreen from "../features/conflicts/conflicts-screen.tsx";
import DeskScreen from "../features/desk/desk-screen.tsx";
import PickListScreen from "../features/holds/pick-list-screen.tsx";
import ImportScreen from "../features/import/import-screen.tsx";
import LabelsScreen from "../features/labels/labels-screen.tsx";
import LoansScreen from "../features/loans/loans-screen.tsx";
import MembersScreen from "../features/members/members-screen.tsx";
import OperatorScreen from "../features/operator/operator-screen.tsx";
import ReportsScreen from "../features/reports/reports-screen.tsx";
import StocktakeScreen from "../features/stocktake/stocktake-screen.tsx";
import type { ScreenRoute } from "./routes.ts";

/**
 * The most used first, since a phone shows only the start of the strip. The screens are one download: a worker
 * fetches its files one after another, so each extra file costs every device a round trip before it works offline.
 */
export const STAFF_ROUTES: readonly ScreenRoute[] = [
  {
    path: "/desk",
    screen: DeskScreen,
    needs: "loans/check-out",
    link: { label: "Desk", icon: ScanBarcode, staff: true },
  },
  {
    path: "/pick-list",
    screen: PickListScreen,
    needs: "holds/read",
    link: { label: "Pick list", icon: BookCheck, staff: true },
  },
  {
    path: "/loans",
    screen: LoansScreen,
    needs: "loans/read",
    link: { label: "Loans", icon: CalendarClock, staff: true },
  },
  {
    path: "/catalogue/:id?",
    screen: CatalogueScreen,
    needs: "catalogue/edit",
    link: { label: "Catalogue", icon: BookCopy, staff: true },
  },
  {
    path: "/members/:id?",
    screen: MembersScreen,
    needs: "members/read",
    link: { label: "Members", icon: Users, staff: true },
  },
  {
    path: "/conflicts",
    screen: ConflictsScreen,
    needs: "conflicts/read",
    link: { label: "Conflicts", icon: GitCompareArrows, staff: true },
  },
  {
    path: "/labels",
    screen: LabelsScreen,
    needs: "copies/read",
    link: { label: "Labels", icon: Printer, staff: true },
  },
  {
    path: "/stocktake",
    screen: StocktakeScreen,
    needs: "stocktake/count",
    link: { label: "Stocktake", icon: ClipboardCheck, staff: true },
  },
  {
    path: "/reports",
    screen: ReportsScreen,
    needs: "reports/read",
    link: { label: "Reports", icon: ChartColumn, staff: true },
  },
  {
    path: "/import",
    screen: ImportScreen,
    needs: "catalogue/import",
    link: { label: "Import and export", icon: FileSpreadsheet, staff: true },
  },
  {
    path: "/operations",
    screen: OperatorScreen,
    needs: "operations/read",
    link: { label: "Operations", icon: Activity, staff: true },
  },
];
