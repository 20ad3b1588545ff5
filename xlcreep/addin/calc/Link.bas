' The one way to Python: link.py in the user's profile, which LibreOffice's own Python runs.
' A cell can call any function here, so none takes a path, and only formulas are served.

Private linkMaker As Object

' Each call has a link of its own. Reading a range may calculate another of our formulas, and
' Basic loses the outer answer if both calls go through one object.
Private Function XlcreepLink() As Object
    Dim address As String
    If linkMaker Is Nothing Then
        address = CreateUnoService("com.sun.star.util.PathSubstitution") _
            .substituteVariables("$$(user)/$folder/link.py", True)
        ' If Python cannot be loaded, CreateUnoService would keep the workbook from opening.
        Set linkMaker = GetProcessServiceManager().createInstance("com.sun.star.loader.Python") _
            .activate("org.xlcreep.Link", "", address, Nothing)
    End If
    Set XlcreepLink = linkMaker.createInstanceWithContext(GetDefaultContext())
End Function

Private Function CallPython(ByVal entry As String, ByVal arguments As Variant) As Variant
    CallPython = XlcreepLink().answer(arguments)
End Function
