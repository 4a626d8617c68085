"""A tiny synthetic folder in the RTS-GMLC format."""

import datetime as dt

GEN = """\
GEN UID,Bus ID,Unit Type,Fuel,MW Inj,PMax MW,PMin MW,Min Down Time Hr,Min Up Time Hr,Ramp Rate MW/Min,\
Start Heat Cold MBTU,Non Fuel Start Cost $,Fuel Price $/MMBTU,Output_pct_0,Output_pct_1,Output_pct_2,\
HR_avg_0,HR_incr_1,HR_incr_2,VOM,Emissions CO2 Lbs/MMBTU,Pump Load MW,Storage Roundtrip Efficiency
steam,1,STEAM,Coal,80,100,40,4,6,0.5,500,100,2.5,0.4,0.7,1,12000,8000,9000,1.5,200,0,0
turbine,2,CT,Oil,10,20,10,1,1,2,10,0,10,0.5,1,NA,14000,10000,NA,0,0,0,0
farm,3,WIND,Wind,0,50,0,0,0,50,0,0,0,0,0,0,0,0,0,0,0,0,0
roof_a,2,RTPV,Solar,0,5,0,0,0,5,0,0,0,0,0,0,0,0,0,0,0,0,0
roof_b,2,RTPV,Solar,0,5,0,0,0,5,0,0,0,0,0,0,0,0,0,0,0,0,0
mirror,3,CSP,Solar,0,30,5,1,1,5,0,0,0,0,0,0,0,0,0,0,0,0,0
battery,2,STORAGE,Storage,0,4,0,0,0,4,0,0,0,0,0,0,0,0,0,0,0,3,81
"""
POINTERS = """\
Simulation,Category,Object,Parameter,Scaling Factor,Data File
DAY_AHEAD,Generator,farm,PMax MW,50,../series/WIND/ahead.csv
REAL_TIME,Generator,farm,PMax MW,50,../series/WIND/real.csv
DAY_AHEAD,Generator,roof_a,PMax MW,5,../series/roofs.csv
DAY_AHEAD,Generator,roof_b,PMax MW,5,../series/roofs.csv
DAY_AHEAD,Area,7,MW Load,80,../series/load.csv
REAL_TIME,Area,7,MW Load,80,../series/absent.csv
DAY_AHEAD,Reserve,Spin,Requirement,1,../series/absent.csv
"""


def series(header, days, periods, values):
    dates = [dt.date(2021, 3, 1) + dt.timedelta(days=day) for day in range(days)]
    rows = [f"{d.year},{d.month},{d.day},{p},{values(p)}" for d in dates for p in range(1, periods + 1)]
    return "\n".join([f"Year,Month,Day,Period,{header}", *rows, ""])


def write_folder(folder, days=2):
    """Every hour has 80 MW of load and 3 MW of sun. Wind is forecast at 10 MW, and is 6 and 8 MW by the half hour."""
    files = {
        "SourceData/bus.csv": "Bus ID,MW Load,Area\n1,10.5,7\n2,31.5,7\n3,0,7\n",
        "SourceData/branch.csv": "UID,From Bus,To Bus,X,Cont Rating,Tr Ratio\nA,1,2,0.1,150,0\nB,2,3,0.2,60,1.05\n",
        "SourceData/dc_branch.csv": "UID,From Bus,To Bus,MW Load\nlink,1,3,25\n",
        "SourceData/storage.csv": "GEN UID,Max Volume GWh,Initial Volume GWh,position\n"
        "battery,0.5,0.5,tail\nbattery,0.012,0,head\n",
        "SourceData/gen.csv": GEN,
        "SourceData/timeseries_pointers.csv": POINTERS,
        "series/Wind/ahead.csv": series("farm", days, 24, lambda _: 10),
        "series/Wind/real.csv": series("farm", days, 48, lambda period: 6 if period % 2 else 8),
        "series/roofs.csv": series("roof_a,roof_b", days, 24, lambda _: "1.25,1.75"),
        "series/load.csv": series("7", days, 24, lambda _: 80),
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder
