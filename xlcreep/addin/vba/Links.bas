Option Explicit
Option Private Module

' Points a workbook's formulas at this copy of the add-in.

Private Const ADDIN_FILE As String = "$file_name"
Private Const NAME_LETTERS As String = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"
Private ourNames As String

Public Function IsOurs(ByVal book As Workbook) As Boolean
    Dim defined As Name
    For Each defined In book.Names
        If LCase$$(defined.Name) = "$format_name" Then IsOurs = True
    Next defined
End Function

Public Sub RelinkIfOurs(ByVal book As Workbook)
    If IsOurs(book) Then Relink book
End Sub

Public Function IsOurLink(ByVal target As String) As Boolean
    IsOurLink = Right$$("\" & LCase$$(Replace(target, "/", "\")), Len(ADDIN_FILE) + 1) = "\" & ADDIN_FILE
End Function

' A template has thousands of formulas, so only the word before each bracket is looked up.
Public Function CallsUs(ByVal source As String) As Boolean
    Dim bracket As Long
    If ourNames = "" Then ourNames = " " & FormulaNames() & " "
    source = " " & UCase$$(source)
    bracket = InStr(source, "(")
    Do While bracket > 0
        CallsUs = InStr(ourNames, " " & WordBefore(source, bracket) & " ") > 0
        If CallsUs Then Exit Function
        bracket = InStr(bracket + 1, source, "(")
    Loop
End Function

Private Function WordBefore(ByVal source As String, ByVal place As Long) As String
    Dim first As Long
    first = place
    Do While InStr(NAME_LETTERS, Mid$$(source, first - 1, 1)) > 0
        first = first - 1
    Loop
    WordBefore = Mid$$(source, first, place - first)
End Function

' Drops what Excel puts before a function that it could not find, or found in another folder.
Public Function Unlinked(ByVal source As String) As String
    Dim first As Long
    Dim last As Long
    source = Replace(source, "_xludf.", "", 1, -1, vbTextCompare)
    Do
        last = InStr(1, source, "\" & ADDIN_FILE & "'!", vbTextCompare)
        If last = 0 Then last = InStr(1, source, "/" & ADDIN_FILE & "'!", vbTextCompare)
        If last = 0 Then Exit Do
        first = InStrRev(Replace(Left$$(source, last), "''", "__"), "'")
        If first = 0 Then Exit Do
        source = Left$$(source, first - 1) & Mid$$(source, last + Len(ADDIN_FILE) + 3)
    Loop
    Unlinked = source
End Function

Private Function FormulaCells(ByVal page As Worksheet, ByVal kinds As Long) As Range
    On Error Resume Next ' Excel raises an error where there are none
    Set FormulaCells = page.UsedRange.SpecialCells(xlCellTypeFormulas, kinds)
End Function

Private Function HasLostNames(ByVal book As Workbook) As Boolean
    Dim page As Worksheet
    Dim found As Range
    Dim target As Range
    For Each page In book.Worksheets
        Set found = FormulaCells(page, xlErrors)
        If Not found Is Nothing Then
            For Each target In found.Cells
                If target.Value = CVErr(xlErrName) Then
                    If CallsUs(target.Formula) Then
                        HasLostNames = True
                        Exit Function
                    End If
                End If
            Next target
        End If
    Next page
End Function

Private Function Reentered(ByVal target As Object) As Boolean
    On Error Resume Next ' a protected sheet stays as it is
    If target.HasArray Then
        If target.Address <> target.CurrentArray.Cells(1, 1).Address Then Exit Function
        target.CurrentArray.FormulaArray = Unlinked(target.FormulaArray)
    Else
        target.Formula2 = Unlinked(target.Formula2) ' keeps a spill, where Excel has them
        If Err.Number <> 0 Then
            Err.Clear
            target.Formula = Unlinked(target.Formula)
        End If
    End If
    Reentered = (Err.Number = 0)
End Function

Private Function Redirected(ByVal book As Workbook, ByVal target As String) As Boolean
    If Not IsOurLink(target) Or LCase$$(target) = LCase$$(ThisWorkbook.FullName) Then Exit Function
    On Error Resume Next ' entering the formulas again mends what this cannot
    book.ChangeLink target, ThisWorkbook.FullName, xlLinkTypeExcelLinks
    Redirected = True
End Function

' Returns how many formulas were entered again.
Public Function Relink(ByVal book As Workbook) As Long
    Dim sources As Variant
    Dim target As Variant
    Dim page As Worksheet
    Dim found As Range
    Dim moved As Boolean
    Dim mode As Long
    sources = book.LinkSources(xlExcelLinks)
    If IsArray(sources) Then
        For Each target In sources
            If Redirected(book, CStr(target)) Then moved = True
        Next target
    End If
    If Not (moved Or HasLostNames(book)) Then Exit Function
    mode = Application.Calculation
    On Error GoTo restore
    Application.Calculation = xlCalculationManual
    For Each page In book.Worksheets
        Set found = FormulaCells(page, xlErrors + xlLogical + xlNumbers + xlTextValues)
        If Not found Is Nothing Then
            For Each target In found.Cells
                If CallsUs(target.Formula) Then
                    If Reentered(target) Then Relink = Relink + 1
                End If
            Next target
        End If
    Next page
restore:
    Application.Calculation = mode
End Function
