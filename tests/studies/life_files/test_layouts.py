import numpy as np
import pytest

from warrantycast import InputError, fit_life
from warrantycast.studies.fit.life_data import read_lives


def rows(lives):
    return np.column_stack([lives.start, lives.end, lives.count]).tolist()


@pytest.mark.parametrize(
    "text",
    [
        "hours,status|10,F|20,F|20,f|30,S",
        "Time (h),State|10,Failed|20,Failed|20,Failed|30,Suspended|0,Suspended",
        "tempo;falhou;quantidade|10,0;sim;1|20,0;sim;2|30,0;não;1",
        "time,censored,count|10,0,1|20,0,2|30,1,1",
        "time,event,qty|10,1,1|20,1,2|30,0,1",
        "cycles,failed|10,T|20,T|20,T|30,F",
        "life,what happened|10,F|20,F|20,F|30,S",
        "Number in State,State F or S,State End Time|1,F,10|2,F,20|1,S,30",
        "time,failures,suspensions|10,1,|20,2,0|30,0,1",
        "time,failed,censored|10,1,0|20,2,0|30,0,1",
        "start,end,count|10,10,1|20,20,2|30,,1",
        "left,right,n|10,10,1|20,20,2|30,Inf,1",
        "start,end,count,status|10,10,1,F|20,20,2,F|30,30,1,S",
        "start,end,n,what happened|10,10,1,F|20,20,2,F|30,30,1,S",
        "Time to F or S (hr),State F or S,Subset ID 1|10,F,a|20,F,|20,F,b|30,S,",
        "Tiempo,Censura,Frecuencia|10,Falla,1|20,Falla,2|30,Suspensión,1",
        "hours,result,n|10,Fail,1|20,Fail,2|30,Pass,1",
        "time,failure mode|10,Seal|20,Seal|20,Motor|30,",
        "time,failure|10,Seal|20,Seal|20,Motor|30,none",
        "Time,Failure Cause,Freq|10,Left,1|20,Right,2|30,Censored,1",
        "time,cause|10,F|20,F|20,F|30,S",
        "time,status,side,Weight (kg),start temperature|10,F,L,4,80|20,F,R,5,80|20,F,L,4,80|30,S,R,4,80",
    ],
)
def test_layouts_of_the_same_lives(file, text):
    assert rows(read_lives(file(text)).lives) == [[10, 10, 1], [20, 20, 2], [30, np.inf, 1]]


@pytest.mark.parametrize(
    "text",
    [
        "hours,event,count|10,Left,3|10,Right,4|20,Exact,1",
        "time,status,n|10,L,3|10,S,4|20,F,1",
        "tempo;censura;quantidade|10;à esquerda;3|10;À direita;4|20;falha;1",
        "tiempo,estado,cantidad|10,izquierda,3|10,derecha,4|20,falla,1",
        "time,censoring type,n|10,left-censored,3|10,right_censored,4|20,uncensored,1",
        "time,failed,left censored,n|10,1,1,3|10,0,0,4|20,1,0,1",
        "Start,End,Frequency|*,10,3|10,*,4|20,20,1",
        "Time Left,Time Right,Freq|.,10,3|10,.,4|20,20,1",
        "Number in State,Last Inspected (hr),State F or S,State End Time (hr)|3,0,F,10|4,5,S,10|1,20,F,20",
    ],
)
def test_layouts_of_units_found_failed(file, text):
    assert rows(read_lives(file(text)).lives) == [[0, 10, 3], [10, np.inf, 4], [20, 20, 1]]


@pytest.mark.parametrize(
    "text",
    [
        "entry age,time,status|,10,F|5,20,F|5,30,S|40,40,S",
        "start,stop,event|0,10,1|5,20,1|5,30,0",
        "entry,exit,failed|0,10,1|5,20,1|5,30,0",
        "Idade de entrada (meses);Idade (meses);Estado|0;10;F|5;20;F|5;30;S",
        "edad de ingreso,tiempo,modo de falla|0,10,sello|5,20,motor|5,30,",
        "left truncation,start,end|*,10,10|5,20,20|5,30,*",
        "entry,time,failures,survivors|0,10,1,0|5,20,1,0|5,30,0,1",
    ],
)
def test_layouts_of_late_entry(file, text):
    lives = read_lives(file(text)).lives
    assert rows(lives) == [[10, 10, 1], [20, 20, 1], [30, np.inf, 1]]
    assert (lives.entry.tolist(), lives.entry_count.tolist()) == ([5], [2])


def test_inspections_with_survivors_taken_off_at_the_end(file):
    lives = read_lives(file("from,to,failures,survivors|,10,3,0|10,20,2,7")).lives
    assert rows(lives) == [[0, 10, 3], [10, 20, 2], [20, np.inf, 7]]


def test_a_lone_column_holds_the_times_whatever_its_name(file):
    assert read_lives(file("revolutions|7|9")).lives.failures == 2


def test_columns_passed_over_are_named(file):
    assert "Columns not used: supplier" in read_lives(file("hours,supplier|7,Acme|9,Bolt")).notes[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,status|10,1|20,0", 'column "status" holds 0 and 1.*Rename the column to "failed"'),
        ("time,cens|10,1|20,0", "disagree on which of 0 and 1"),
        ("time,delta|10,1|20,0", "disagree on which of 0 and 1"),
        ("time,failures|10,1|20,0", "holds only 0 and 1"),
        ("time,event|10,1|20,2", 'row 3, column "event": "2" does not say'),
        ("time,status|10,F|20,|30,S", 'row 3, column "status": "" does not say'),
        ("time,status,event|10,F,1|20,S,0", "could each say which units failed"),
        ("start,end,event|0,10,1|5,20,0", 'row 3.*contradicts the end.*"entry age"'),
        ("start,end,delta|0,10,1|5,20,0", "disagree on which of 0 and 1"),
        ("start,end,status|5,,F|5,20,F", "row 2.*failure with no end"),
        ("start,time|0,10|5,20", '"entry age"'),
        ("time,failure|10,yes|20,no|30,", 'row 4, column "failure"'),
        ("time,failure|10,1|20,2", 'row 3, column "failure"'),
        ("time,status|10,Found|20,S", "L for a unit found failed"),
        ("time,status|10,interval|20,S", 'needs a "start"'),
        ("time,type,n|10,Left,1|20,Right,1", 'Head it "status"'),
        ("time,remark|10,|20,suspended", 'row 2, column "remark"'),
        ("time,cause code|10,9|20,0", "could be a failure mode or a unit still working"),
        ("time,qty returned|10,4|20,7", "may count units"),
        ("time,cumulative failures|10,4|20,7", "not a running total"),
        ("time,suspension time|10,40|20,70", "units still working"),
        ("time,initial reading|10,4|20,0", "first watched after some use"),
        ("time,Age at install|10,4|20,0", "first watched after some use"),
        ("time,Observed from|10,4|20,0", "first watched after some use"),
        ("time,t0|10,4|20,0", "first watched after some use"),
        ("time,Number inspected,Number failed|10,9,2|20,9,5", "units that did not fail too"),
        ("time,truncated|10,1|20,0", "holds only 0 and 1"),
        ("No.,time|1,10|2,20|3,25|4,40|5,41", "runs 1, 2, 3"),
        ("hours,entry age (months)|10,1|20,2", "different units"),
        ("time,entry|10,4|20,30", "row 3: the unit enters at 30.*add the entry age"),
        ("time,entry|10,4|20,20", "row 3: the unit fails at 20, the age at which it enters"),
        ("time,entry|10,-4|20,2", "row 2: the entry age -4 is negative"),
        ("time,entry,status|10,4,L|20,2,L", "failed by its first inspection"),
        ("time,failures,count|10,2,50|20,3,48", "Give either"),
        ("start,count|1,2", 'both "start"'),
        ("colour,size|red,3", "no column of times"),
        ("hours|10|-4", "lives.csv, row 3: the time -4 is negative"),
        ("hours,count", "no lives to fit"),
        ("start,end|5,*|9,*", "None of the 2 units failed"),
        ("hours|10|soon", "row 3.*soon"),
        ("hours,count|10,1|20,", "row 3: the count is missing"),
        ("hours,status|10,S|20,S", "lives.csv: None of the 2 units failed"),
    ],
)
def test_files_that_cannot_be_fitted_name_the_cause(file, text, cause):
    with pytest.raises(InputError, match=cause):
        fit_life(file(text))
