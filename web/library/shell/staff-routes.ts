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
import type { ScreenRoute } from "./routes.ts";

/** The most used first, since a phone shows only the start of the strip. */
export const STAFF_ROUTES: readonly ScreenRoute[] = [
  {
    path: "/desk",
    load: () => import("../features/desk/desk-screen.tsx"),
    needs: "loans/check-out",
    link: { label: "Desk", icon: ScanBarcode, staff: true },
  },
  {
    path: "/pick-list",
    load: () => import("../features/holds/pick-list-screen.tsx"),
    needs: "holds/read",
    link: { label: "Pick list", icon: BookCheck, staff: true },
  },
  {
    path: "/loans",
    load: () => import("../features/loans/loans-screen.tsx"),
    needs: "loans/read",
    link: { label: "Loans", icon: CalendarClock, staff: true },
  },
  {
    path: "/catalogue/:id?",
    load: () => import("../features/catalogue/catalogue-screen.tsx"),
    needs: "catalogue/edit",
    link: { label: "Catalogue", icon: BookCopy, staff: true },
  },
  {
    path: "/members/:id?",
    load: () => import("../features/members/members-screen.tsx"),
    needs: "members/read",
    link: { label: "Members", icon: Users, staff: true },
  },
  {
    path: "/conflicts",
    load: () => import("../features/conflicts/conflicts-screen.tsx"),
    needs: "conflicts/read",
    link: { label: "Conflicts", icon: GitCompareArrows, staff: true },
  },
  {
    path: "/labels",
    load: () => import("../features/labels/labels-screen.tsx"),
    needs: "copies/read",
    link: { label: "Labels", icon: Printer, staff: true },
  },
  {
    path: "/stocktake",
    load: () => import("../features/stocktake/stocktake-screen.tsx"),
    needs: "stocktake/count",
    link: { label: "Stocktake", icon: ClipboardCheck, staff: true },
  },
  {
    path: "/reports",
    load: () => import("../features/reports/reports-screen.tsx"),
    needs: "reports/read",
    link: { label: "Reports", icon: ChartColumn, staff: true },
  },
  {
    path: "/import",
    load: () => import("../features/import/import-screen.tsx"),
    needs: "catalogue/import",
    link: { label: "Import and export", icon: FileSpreadsheet, staff: true },
  },
  {
    path: "/operations",
    load: () => import("../features/operator/operator-screen.tsx"),
    needs: "operations/read",
    link: { label: "Operations", icon: Activity, staff: true },
  },
];
