"""Synthetic exports and downloads, laid out as the course sites write them."""

import io
import json
import zipfile

import openpyxl

WHEN = "_attempt_2026-09-08-10-11-12"
ROSTERS = {
    "canvas": """Student,ID,SIS User ID,SIS Login ID,Section,Essay (70),Quiz (71),Final Score
,,,,,,Manual Posting,
    Points Possible,,,,,10.00,4.00,(read only)
"Sample, Ada",501,S7001,ada,A,9.00,,90
"Sample, Bo",502,S7002,bo,A,8.00,,80
"Sample, Bo",503,S7003,bo2,A,,EX,0
"Student, Test",599,,0c1d2e,A,,,0
""",
    "canvas split": """LastName;FirstName;ID;SIS Login ID;Section;Essay (70)
    Points Possible;;;;;10,00
Sample;Ada;501;ada;A;9,50
Sample;Bo;502;bo;A;
""",
    "blackboard": """\ufeff"Last Name","First Name","Username","Student ID","Availability",\
"Essay [Total Pts: 10 Score] |70","Quiz [Total Pts: 8 Score] |71"
"Sample","Ada","ada","7001","Yes","9",""
"Sample","Bo","b_sample","7002","Yes","",""
"Sample","Bo","sample","7003","Yes","",""
"Teacher_PreviewUser","A","teacher_previewuser","","Yes","",""
""",
    "blackboard tabs": """"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"Availability"
"Sample"\t"Ada"\t"ada"\t"7001"\t"Yes"
"Sample"\t"Bo"\t"b_sample"\t""\t"Yes"
""",
    "moodle": """"First name","Last name","ID number","Email address","Assignment: Quiz (Real)"
Ada,Sample,,ada@example.org,-
Bo,Sample,,bo@example.org,-
""",
    "moodle 3": """"First name",Surname,"ID number",Institution,"Email address"
Ada,Sample,7001,,ada@example.org
Bo,Sample,7002,,bo@example.org
""",
    "moodle chinese": """名,姓,学号,电子邮件地址
试甲,测,2026001,a@example.org
试乙,测,2026002,b@example.org
""",
    "worksheet": """\ufeffIdentifier,"Full name","Email address",Status,Grade,"Maximum Grade",\
"Last modified (grade)"
"Participant 31","Ada Sample",ada@example.org,"Submitted for grading",,4.00,-
"Participant 32","Bo Sample",bo@example.org,"Submitted for grading - 2 hours late",,4.00,-
"Participant 33","Bo Sample",b2@example.org,"No submission",,4.00,-
""",
    "anonymous": """Identifier,Status,Grade,"Maximum Grade"
"Participant 31",Submitted,,4.00
"Participant 32",Submitted,,4.00
""",
    "registry": [
        ["示例大学学生名单"],
        ["课程：回归分析", None, "教师：示例", "人数：3"],
        ["序号", "学号", "姓名", "班级"],
        [1, "202601010101", "测试", "一班"],
        [2, 202601010102, "测试乙", "一班"],
        ["序号", "学号", "姓名", "班级"],
        [3, "007", "试 验", "二班"],
        [None, "教师签字："],
    ],
    "platform": [
        ["作业统计"],
        ["学生姓名", "学号/工号", "院系"],
        ["测试甲", "2026001", "统计"],
        ["测试乙", "2026002", "统计"],
        [],
        ["教师签名："],
    ],
}


def save_roster(kind, folder):
    content = ROSTERS[kind]
    if isinstance(content, str):
        path = folder / ("roster.xls" if "\t" in content else "roster.csv")
        path.write_text(content, "utf-16" if "\t" in content else "utf-8")
        return path
    book = openpyxl.Workbook()
    for row in content:
        book.active.append(row)
    book.save(folder / "roster.xlsx")
    return folder / "roster.xlsx"


def zipped(entries):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def scoring(points, *more):
    """A notebook to which the fixture ``course`` gives that many of the quiz's 4 points."""
    cells = [{"cell_type": "code", "source": str(points)}, *more]
    return json.dumps({"cells": cells}).encode()
